# shellcheck shell=bash
# Building and testing with meson. Sourced from the top of the tree.

# shellcheck disable=SC2034
build_dir=${BUILD_DIR:-build}

# Runs a command, and shows its output only if it fails.
quietly() {
	local output
	output=$("$@" 2>&1) && return
	echo "$output" >&2
	return 1
}

# configure FOLDER [OPTION...]
# Always looks afresh, since packages and test files may have come since the last time.
configure() {
	local again=()
	[[ ! -e $1/build.ninja ]] || again=(--reconfigure)
	quietly meson setup "${again[@]}" "$@"
}

# build FOLDER [OPTION...]
build() {
	echo "Building in $1/"
	configure "$@"
	quietly ninja -C "$1"
}

# test_build FOLDER [ARGUMENT...]: builds, runs `meson test`, and counts the cases.
test_build() {
	local log=$1/meson-logs/testlog.json
	rm -f "$log"
	echo "Building in $1/"
	# The system tests mostly wait for a panel's delays, so more run at once than there are cores.
	if quietly ninja -C "$1" all meson-test-prereq; then
		meson test --no-rebuild --print-errorlogs --num-processes $(($(nproc) * 2)) -C "$@" || true
	fi
	.ci/count "$log"
}

# Writes a tar of the sources as they are now, without anything built.
pack_sources() {
	tar c --exclude=./.git --exclude='./build*' --exclude=__pycache__ --exclude='.*_cache' .
}
