_keypad() {
    local word help
    local -a whole unfinished
    _KEYPAD_COMPLETE=line_complete _KEYPAD_LINE="${words[1,CURRENT-1]} $PREFIX" keypad |
        while IFS=$'\t' read -r word help; do
            case $word in
                "<files>") _files ;;
                *=) unfinished+=("$word${help:+:$help}") ;;
                *) whole+=("${word//:/\\:}${help:+:$help}") ;;
            esac
        done
    # What was typed may differ in case, so the shell must not match it again.
    _describe keypad whole -U -- unfinished -U -S ''
}
compdef _keypad keypad
