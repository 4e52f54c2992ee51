# shellcheck shell=bash
# Completion for oledctl(1). Commands and options are read from its help.

# _oledctl_offer: offers the lines of standard input that start with the word being typed.
_oledctl_offer() {
	local line
	while IFS= read -r line; do
		[[ $line == "$current"* ]] && COMPREPLY+=("$line")
	done
}

# _oledctl_names COMMAND: the first column of a table. Any client may name a screen, so only
# names that mean nothing to the shell are offered.
_oledctl_names() {
	"$program" "${target[@]}" --timeout 1s "$1" 2>/dev/null |
		sed -n '2,$s/^\([[:alnum:]_.-]\+\) .*/\1/p'
}

# _oledctl_takes_value OPTION: before the command is known, only the common options are.
_oledctl_takes_value() {
	"$program" ${command:+"$command"} --help 2>/dev/null | grep -q -- "^  $1 [^ ]"
}

_oledctl_files() {
	compopt -o filenames 2>/dev/null
	_oledctl_offer < <(compgen -f -- "$current")
}

_oledctl_value() {
	case $1 in
	--panel) _oledctl_offer < <(_oledctl_names panels) ;;
	--screen) _oledctl_offer < <(_oledctl_names screens) ;;
	--align) _oledctl_offer < <(printf '%s\n' left center right) ;;
	--dither) _oledctl_offer < <(printf '%s\n' diffuse ordered none) ;;
	--socket | --config | --device) _oledctl_files ;;
	esac
}

_oledctl_word() {
	case $command in
	'' | help)
		_oledctl_offer < <("$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')
		;;
	image | draw | screenshot | wear) _oledctl_files ;;
	clear) _oledctl_offer < <(_oledctl_names screens) ;;
	get | set)
		local ending=
		[[ $command == set ]] && ending='=' && compopt -o nospace 2>/dev/null
		_oledctl_offer < <("$program" "${target[@]}" --timeout 1s get 2>/dev/null |
			sed -n "s/^\([a-z_]\+\) = .*/\1$ending/p")
		;;
	esac
}

_oledctl() {
	local program=${1/#\~/$HOME} current=$2 command='' option='' word target=()
	COMPREPLY=()

	# bash splits --panel=NAME into three words.
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		if [[ $word == = ]]; then
			continue
		elif [[ $option ]]; then
			[[ $option == --socket || $option == --panel ]] && target+=("$option" "$word")
			option=''
		elif [[ $word == --* ]]; then
			_oledctl_takes_value "$word" && option=$word
		else
			command=${command:-$word}
		fi
	done

	if [[ $option ]]; then
		_oledctl_value "$option"
	elif [[ $current == -* ]]; then
		_oledctl_offer < <("$program" ${command:+"$command"} --help 2>/dev/null |
			sed -n 's/^  \(--[a-z-]\+\) .*/\1/p')
	elif [[ ${COMP_WORDS[COMP_CWORD]} != = && ${COMP_WORDS[COMP_CWORD - 1]} != = ]]; then
		_oledctl_word
	fi
	return 0
}

complete -F _oledctl oledctl
