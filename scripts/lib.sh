# shellcheck shell=bash
# Set-up shared by ./run and the scripts that it calls. Source it.

set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
VENV=${SMARTDISPLAY_VENV:-$ROOT/build/venv}
JOBS=${JOBS:-$(nproc)}
PATH=$PATH:/usr/sbin:/sbin

say() {
	printf '==> %s\n' "$*" >&2
}

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

as_root() {
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "this needs root, and there is no sudo: $*"
	fi
}

# quietly COMMAND...: shows its output only if it fails.
quietly() {
	local output
	output=$("$@" 2>&1) && return
	printf '%s\n' "$output" >&2
	die "failed: $*"
}

# listed FOLDER PURPOSE...: the entries of its lists whose "# needed by:" line names a PURPOSE.
# "slow:home" picks from the lists for "slow" those called home.txt or home-*.txt.
listed() {
	local folder=$1 purposes list subject
	shift
	purposes=$(IFS='|' && echo "$*")
	for list in "$ROOT/$folder"/*.txt; do
		subject=${list##*/}
		subject=${subject%%[-.]*}
		if grep -Eq "^# needed by:.* (${purposes//slow:$subject/slow})(,| |\$)" "$list"; then
			sed -E 's/[[:space:]]*#.*//; /^$/d' "$list"
		fi
	done | sort -u
}

# Each of these takes "a" or "a|b".
is_installed() {
	local names
	IFS='|' read -ra names <<<"$1"
	[[ $(dpkg-query -W -f '${db:Status-Abbrev}' "${names[@]}" 2>/dev/null) == *[ih]i* ]]
}

first_available() {
	local names name
	IFS='|' read -ra names <<<"$1"
	for name in "${names[@]}"; do
		[[ $(LC_ALL=C apt-cache policy "$name") == *"Candidate: "[0-9]* ]] && break
	done
	echo "$name"
}

# install_packages ENTRY...: those that are missing.
install_packages() {
	local entry missing=() names=()
	if ! command -v dpkg-query >/dev/null; then
		say "This is not Debian, so install the likes of these yourself: $*"
		return
	fi
	for entry in "$@"; do
		is_installed "$entry" || missing+=("$entry")
	done
	((${#missing[@]})) || return 0
	say "Installing ${missing[*]}"
	as_root apt-get -qq update || say "Carrying on with the package lists as they are"
	for entry in "${missing[@]}"; do
		names+=("$(first_available "$entry")")
	done
	# We want mosquitto's program, not its service: offline, systemctl starts nothing.
	quietly as_root env DEBIAN_FRONTEND=noninteractive SYSTEMD_OFFLINE=1 \
		apt-get -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "${names[@]}"
}

# need PURPOSE...: the Debian packages in scripts/packages.
need() {
	local entries
	mapfile -t entries < <(listed scripts/packages "$@")
	install_packages "${entries[@]}"
}

# need_python PURPOSE...: the PyPI packages in tests/requirements, in $VENV, which joins PATH.
need_python() {
	local missing python=/usr/bin/python3
	if ! "$VENV/bin/python" -c 'import pip' 2>/dev/null; then
		install_packages python3-venv ca-certificates
		[[ -x $python ]] || python=python3
		quietly "$python" -m venv --clear "$VENV"
	fi
	touch "$VENV/installed.txt"
	missing=$(listed tests/requirements "$@" | grep -vxFf "$VENV/installed.txt" || true)
	if [[ $missing ]]; then
		say "Installing ${missing//$'\n'/ }"
		echo "$missing" >"$VENV/missing.txt"
		quietly "$VENV/bin/python" -m pip install -r "$VENV/missing.txt"
		# Forget other versions of these, which are gone now.
		awk -F== '{ line[$1] = $0 } END { for (name in line) print line[name] }' \
			"$VENV/installed.txt" "$VENV/missing.txt" >"$VENV/merged.txt"
		mv "$VENV/merged.txt" "$VENV/installed.txt"
	fi
	PATH=$VENV/bin:$PATH
}

# configure_tree NAME [CONFIGURE ARGUMENT...]: sets $BUILD. "release" and "sanitized" need none.
configure_tree() {
	local name=$1
	shift
	case $name in
	release) set -- 'CFLAGS=-O2 -g' "$@" ;;
	sanitized) set -- --enable-sanitizers 'CFLAGS=-O1 -g' "$@" ;;
	esac
	BUILD=$ROOT/build/$name
	export SMARTDISPLAY_BUILD=$BUILD
	[[ ! -e $ROOT/config.status ]] ||
		die "the sources are configured in place: run 'make distclean' there first"
	[[ -x $ROOT/configure && -e $ROOT/Makefile.in ]] || quietly autoreconf -i "$ROOT"

	# What configure finds depends on the packages, so it runs again when they change.
	local stamp
	stamp="$ROOT $* $(cksum /var/lib/dpkg/status 2>/dev/null || true)"
	[[ -e $BUILD/Makefile && $(cat "$BUILD/stamp" 2>/dev/null) == "$stamp" ]] && return
	[[ $(cat "$BUILD/stamp" 2>/dev/null) == "$ROOT $* "[0-9]* ]] || rm -rf "$BUILD"
	mkdir -p "$BUILD"
	(cd "$BUILD" && quietly ../../configure "$@")
	echo "$stamp" >"$BUILD/stamp"
}

# build_tree NAME [CONFIGURE ARGUMENT...]: builds the programs in build/NAME, and sets $BUILD.
build_tree() {
	say "Building in build/$1"
	configure_tree "$@"
	quietly make -C "$BUILD" -j "$JOBS"
}

# run_unit_tests EMULATOR: those in $BUILD, natively if EMULATOR is empty. Fails if there are none.
run_unit_tests() {
	local report
	quietly make -C "$BUILD" -j "$JOBS" check TESTS=
	if ! report=$(make -s -C "$BUILD" -j "$JOBS" check VERBOSE=1 LOG_COMPILER="$1" 2>&1); then
		echo "$report"
		return 1
	fi
	grep '^PASS: ' <<<"$report" || die "there are no unit tests: is cmocka missing?"
	find "$BUILD" -name '*.trs' | sed 's/trs$/log/' | xargs cat |
		awk '/^\[ +OK \]/ { count++ } END { print "cmocka: " count " passed, 0 failed" }'
}
