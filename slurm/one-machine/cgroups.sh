# shellcheck shell=bash disable=SC2154 # whoever sources this sets dir and nodes
# Confines the one-machine cluster's jobs to their CPUs and GPUs, by cgroups of version 1.
# Each slurmd sees a group of its own as the whole tree, so Slurm touches no group that these functions did not make.
controllers=(cpuset devices freezer)

# The cluster's groups lie below this process's own, so that limits on the caller hold for its jobs too.
parent_group() {
  local own
  own=/sys/fs/cgroup/$1$(sed -n "s/^[0-9]*:$1://p" /proc/self/cgroup)
  # A container sees its own group at the top, under its name on the host.
  if [ -d "$own" ]; then echo "${own%/}"; else echo "/sys/fs/cgroup/$1"; fi
}

make_group() {
  mkdir "$1" || return
  [ ! -e "$1/cpuset.cpus" ] || for file in cpuset.{cpus,mems}; do cat "$1/../$file" >"$1/$file" || return; done
}

# Lists the groups in DIR/cgroups. Fails where the machine does not allow them.
make_groups() {
  local controller group node
  [ "$(id -u)" = 0 ] && unshare --cgroup true || return
  for controller in "${controllers[@]}"; do
    [ -w "/sys/fs/cgroup/$controller/cgroup.procs" ] || return
    group=$(parent_group "$controller")/$(basename "$(mktemp -u splace-cluster.XXXXXXXX)")
    make_group "$group" || return
    echo "$group" >>"$dir/cgroups"
    for node in "${nodes[@]}"; do make_group "$group/$node" || return; done
  done
}

is_confined() { [ -s "$dir/cgroups" ]; }

join_groups() {
  local group
  while read -r group; do echo 0 >"$group/$1/cgroup.procs"; done <"$dir/cgroups"
}

# Usage: exec_in_groups NODE COMMAND...
exec_in_groups() {
  join_groups "$1"
  # shellcheck disable=SC2016 # the inner shell expands these
  exec unshare --cgroup --mount sh -ec 'mount -t tmpfs tmpfs /sys/fs/cgroup
    for controller in $0; do mkdir /sys/fs/cgroup/$controller; mount -t cgroup -o $controller cgroup /sys/fs/cgroup/$controller; done
    exec "$@"' "${controllers[*]}" "${@:2}"
}

# Only the cluster's own processes can be in its groups.
remove_group() {
  [ -d "$1" ] || return 0
  find "$1" -name cgroup.procs -exec cat {} + | grep -vx 0 | xargs -r kill -KILL || true
  find "$1" -depth -type d -delete
}

remove_groups() {
  local group
  is_confined || return 0
  while read -r group; do
    [[ $group = /sys/fs/cgroup/*/splace-cluster.???????? ]] || continue
    for _ in {1..100}; do if remove_group "$group" 2>/dev/null; then continue 2; else sleep 0.1; fi; done
    echo "cluster: cannot remove $group" >&2
  done <"$dir/cgroups"
  rm "$dir/cgroups"
}
