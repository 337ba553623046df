# bash completion for smartdisplayctl, which works out the candidates itself.
# shellcheck shell=bash

_smartdisplayctl() {
	local current=${COMP_WORDS[COMP_CWORD]} program=${1/#\~/$HOME} candidate path
	local words=("${COMP_WORDS[@]:1:COMP_CWORD}")
	if [[ $current == = ]]; then
		current=
		words+=('')
	fi
	COMPREPLY=()
	while IFS= read -r candidate; do
		case $candidate in
		:files)
			compopt -o filenames 2>/dev/null
			mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$current")
			;;
		:interfaces)
			for path in /sys/class/net/"$current"*; do
				# 280 is ARPHRD_CAN.
				[[ -r $path/type && $(<"$path/type") == 280 ]] && COMPREPLY+=("${path##*/}")
			done
			;;
		"$current"*) COMPREPLY+=("$candidate") ;;
		esac
	done < <("$program" --complete "${words[@]}" 2>/dev/null)
	return 0
}

complete -F _smartdisplayctl smartdisplayctl
