# Completion of ferrite in bash. It reads the program's --help pages, so it is never out of date.
# shellcheck shell=bash

# Prints the values that a page lists for an option, as in "auto (default), interpret or translate".
_ferrite_choices() {
    sed -nE "s/^  (-., )?$2 ([CEFM]|METHOD) +//p" <<<"$1" |
        sed -E 's/\([^)]*\)//g; s/:.*//; s/ or |[,;]/ /g'
}

_ferrite() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 page commands choices depth=1

    # Go down through the command and its verb, as far as they have been typed.
    while
        page=$("$program" "${COMP_WORDS[@]:1:depth-1}" --help 2>/dev/null)
        commands=$(sed -n 's/^  \([a-z][a-z]*\) .*/\1/p' <<<"$page")
        [[ $commands ]] && ((depth < COMP_CWORD)) && grep -qxF -e "${COMP_WORDS[depth]}" <<<"$commands"
    do
        depth=$((depth + 1))
    done

    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    if [[ $commands ]]; then
        choices="$commands --help"
        ((depth > 1)) || choices+=" --version"
    elif [[ $word == -* ]]; then
        choices=$(sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' <<<"$page")
    elif [[ $previous =~ ^--[a-z-]+$ ]]; then
        choices=$(_ferrite_choices "$page" "$previous")
    fi
    # With no match, the shell offers the names of files.
    mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$word")
}

complete -o default -F _ferrite ferrite
