function _keypad
    for line in (_KEYPAD_COMPLETE=line_complete _KEYPAD_LINE=(commandline -cp | string collect) keypad)
        if test "$line" = "<files>"
            __fish_complete_path (commandline -ct)
        else
            printf '%s\n' $line
        end
    end
end
complete --command keypad --no-files --arguments '(_keypad)'
