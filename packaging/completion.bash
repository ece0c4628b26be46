# shellcheck shell=bash

# The functions above give the commands, a command's options, and what an option takes.
_staymodal() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} start=1 i
    # A study's command follows its last --.
    for ((i = 1; i < COMP_CWORD; i++)); do
        [ "${COMP_WORDS[i]}" != -- ] || start=$((i + 1))
    done
    local command=${COMP_WORDS[start]} words=''
    if [ "$COMP_CWORD" -eq "$start" ]; then
        words=$(_staymodal_commands '')
    elif [ "$COMP_CWORD" -eq $((start + 1)) ]; then
        words=$(_staymodal_commands "$command")
    fi
    if [ -z "$words" ]; then
        [ -z "$(_staymodal_commands "$command")" ] || command+=" ${COMP_WORDS[start + 1]}"
        # Bash parts --window=hann into three words.
        [ "$word" != = ] || word=''
        [ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}
        if [[ $word == -* ]]; then
            words="$(_staymodal_options "$command") --help"
        else
            words=$(_staymodal_choices "$command" "$previous")
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

# Where it has nothing to offer, bash offers files.
complete -o default -F _staymodal staymodal
