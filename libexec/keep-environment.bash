# shellcheck shell=bash
# Usage: splace_exec [NAME=VALUE]... PROGRAM ARGUMENT...
# Does what exec does, but with the variables as bash was given them. It sets or drops these few for itself.
splace_exec() {
  local splace_given splace_entry splace_kept=()
  mapfile -d '' splace_given </proc/$$/environ
  for splace_entry in "${splace_given[@]}"; do
    case ${splace_entry%%=*} in
    _ | PWD | OLDPWD | SHLVL | PS[124] | IFS | OPTIND | OPTERR | SHELLOPTS | BASHOPTS | BASH | BASH_VERSION | PPID | RANDOM | LINENO)
      splace_kept+=("$splace_entry")
      ;;
    esac
  done
  exec /usr/bin/env -u _ -u PWD -u OLDPWD -u SHLVL -- "${splace_kept[@]}" "$@"
}
