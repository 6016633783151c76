# shellcheck shell=bash
# Completion of the command polychain for Bash. It takes the commands and options from --help.

_polychain() {
  local program=${1/#\~\//$HOME/} word=$2 previous=$3 choices
  local depth=1 subcommands='/^SUBCOMMANDS/I,$ s/^  \([a-z-]\+\) .*/\1/p'
  [[ ${COMP_WORDS[1]} != store ]] || depth=2
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n "$subcommands")"
  elif ((COMP_CWORD == depth)); then
    choices="--help $("$program" store --help | sed -n "$subcommands")"
  elif [[ $previous == --strategy ]]; then
    choices="auto direct"
  elif [[ $previous == --layout ]]; then
    choices="symmetric delta"
  elif [[ $word == -* ]]; then
    choices=$("$program" "${COMP_WORDS[@]:1:depth}" --help 2>/dev/null |
      sed -n 's/^ *\(-[a-z], *\)\?\(--[a-z-]\+\).*/\2/p')
  fi
  # Where nothing matches, Bash offers files.
  mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$word")
}

complete -o default -F _polychain polychain
