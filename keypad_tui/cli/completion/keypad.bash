_keypad() {
    local word help
    COMPREPLY=()
    while IFS=$'\t' read -r word help; do
        if [[ $word == "<files>" ]]; then
            compopt -o default
        else
            [[ $word == *= ]] && compopt -o nospace
            COMPREPLY+=("$word")
        fi
    # Bash replaces only what follows the last : or =, and passes that as $2.
    done < <(_KEYPAD_COMPLETE=line_complete _KEYPAD_LINE=${COMP_LINE:0:COMP_POINT} \
        _KEYPAD_REPLACED=$2 "${1/#\~/$HOME}")
    return 0
}
complete -F _keypad keypad
