# shellcheck shell=bash disable=SC2034
# What the scripts share. All messages go to standard error, to leave standard output to wgmg.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# Enough for a Debian 12 or 13 that has no compiler. libdeal.ii-dev brings Boost's headers and Open
# MPI, but not mold, the linker that its flags ask for on Debian 13.
build_packages=(g++ cmake ninja-build ccache mold libdeal.ii-dev libgmsh-dev trilinos-all-dev mpi-default-bin
  libboost-program-options-dev libopm-common-dev libisal-dev zlib1g-dev libvtk9-dev libmumps-dev
  libopenblas0-serial)
test_packages=(libgtest-dev libgmock-dev libmuparser-dev python3 python3-vtk9 gmsh)
benchmark_packages=(libbenchmark-dev libhypre-dev libopm-upscaling-bin)

# install_packages NAME...: installs those that are missing. On a system without apt, CMake will say
# what it lacks.
install_packages() {
  command -v dpkg-query >/dev/null && command -v apt-get >/dev/null || return 0
  local package installed missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "$package installed" <<<"$installed" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  echo "Installing the missing Debian packages: ${missing[*]}" >&2
  if (($(id -u) != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo "${as_root[@]}")
  fi
  # One source that is out of reach fails the update, yet the others may serve.
  "${as_root[@]}" apt-get -q update </dev/null >&2 || true
  "${as_root[@]}" apt-get -q -y -o DPkg::Lock::Timeout=300 install --no-install-recommends \
    "${missing[@]}" </dev/null >&2 || exit 1
}

# One job for each core, but no more than have 2.5 GB each, which a file with Trilinos's headers
# takes to compile.
job_count() {
  if [[ -n ${CMAKE_BUILD_PARALLEL_LEVEL:-} ]]; then
    echo "$CMAKE_BUILD_PARALLEL_LEVEL"
    return
  fi
  local bytes limit file jobs cores
  bytes=$(($(awk '/^MemAvailable:/ { print $2 }' /proc/meminfo) * 1024))
  for file in /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes; do
    limit=$(cat "$file" 2>/dev/null || true)
    if [[ $limit =~ ^[0-9]+$ ]] && ((limit < bytes)); then
      bytes=$limit
    fi
  done
  jobs=$((bytes / 2500000000))
  cores=$(env -u OMP_NUM_THREADS nproc)
  echo $((jobs < 1 ? 1 : jobs < cores ? jobs : cores))
}

# configure FOLDER NAME=VALUE...: runs CMake, unless the folder has these settings already. All
# other settings stay, so that one script never makes another compile anew.
configure() {
  local folder=$1 cache=$1/CMakeCache.txt setting changes=()
  shift
  if [[ -f $cache && ! $(sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' "$cache") -ef $root ]]; then
    rm -rf "$cache" "$folder/CMakeFiles" # the checkout was moved or copied
  fi
  [[ -f $cache ]] || changes+=(-G Ninja)
  [[ -f $folder/build.ninja || -f $folder/Makefile ]] || changes+=(-DCMAKE_BUILD_TYPE=Release)
  for setting in "$@"; do
    [[ $(sed -n "s/^${setting%%=*}:[A-Z]*=//p" "$cache" 2>/dev/null) == "${setting#*=}" ]] ||
      changes+=("-D$setting")
  done
  if ((${#changes[@]} > 0)); then
    cmake -S "$root" -B "$folder" --log-level=WARNING "${changes[@]}" </dev/null >&2
  fi
}

# build TARGET NAME=VALUE...: brings the target in build/ up to date, in release mode and for this
# processor. It is silent if there is nothing to do.
build() (
  local target=$1 folder=$root/build processor
  shift
  mkdir -p "$folder"
  exec 9<"$folder"
  flock 9 || true # runs that start together take turns, where the file system allows it
  configure "$folder" CMAKE_BUILD_TYPE=Release WGMG_NATIVE=ON "$@"

  # Neither Ninja nor ccache notices that -march=native means something else on another machine.
  processor=$(c++ -march=native -dM -E -x c++ /dev/null | sort | cksum)
  if [[ -f $folder/processor && $(<"$folder/processor") != "$processor" ]]; then
    echo "The last build was for another processor or compiler; building anew." >&2
    cmake --build "$folder" --target clean </dev/null >&2
  fi
  echo "$processor" >"$folder/processor"

  CCACHE_NAMESPACE=$processor cmake --build "$folder" --target "$target" --parallel "$(job_count)" \
    </dev/null 2>&1 9<&- | sed -u -E '/Re-checking globbed|no work to do|Built target/d' >&2
)
