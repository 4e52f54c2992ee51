# shellcheck shell=bash disable=SC2034
# The Debian packages that each task needs, and how to get them.

libraries=(libcjson-dev libev-dev libfreetype-dev libgif-dev libgpiod-dev libjpeg-dev libpng-dev
	libqrcodegen-dev libsystemd-dev)
product_packages=(gcc libc6-dev meson pkgconf xfonts-base "${libraries[@]}")
manual_packages=(scdoc)
test_packages=(fonts-dejavu-core g++ libcmocka-dev python3-luma.oled python3-pil python3-pytest
	socat tzdata xfonts-unifont zbar-tools zsh)
bench_packages=(fonts-dejavu-core python3-luma.oled python3-pil python3-spidev)
fuzz_packages=(clang libclang-rt-dev)
deb_packages=(build-essential debhelper)
root_packages=(debian-archive-keyring mmdebstrap)
vm_packages=(e2fsprogs python3-pytest qemu-system-x86)
kernel_packages=(busybox-static elfutils gcc kmod make xz-utils)
lint_packages=(clang-format clang-tidy flake8 git mypy shellcheck)

# Runs a command, and shows its output only if it fails.
quietly() {
	local output
	output=$("$@" 2>&1) && return
	echo "$output" >&2
	return 1
}

as_root() {
	if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# retry COMMAND...: for downloads, which fail now and then.
retry() {
	local pause
	for pause in 5 20; do
		"$@" && return
		echo "That failed; trying again in $pause s." >&2
		sleep "$pause"
	done
	"$@"
}

# Prints those of its arguments that are not installed.
missing() {
	local package
	for package; do
		# shellcheck disable=SC2016 # dpkg-query expands it
		[[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ \
			(^|$'\n')installed ]] || echo "$package"
	done
}

apt_install() {
	local apt=(as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3
		-o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0)
	# One dead third-party source should not stop the others being used.
	"${apt[@]}" update || true
	quietly "${apt[@]}" install --no-install-recommends "$@"
}

# need PACKAGE...
need() {
	local wanted
	if ! command -v apt-get >/dev/null; then
		echo "There is no apt here; assuming that you have the equivalents of: $*" >&2
		return
	fi
	mapfile -t wanted < <(missing "$@")
	((${#wanted[@]})) || return 0
	echo "Installing: ${wanted[*]}"
	if ((EUID != 0)) && ! sudo -v; then
		echo "That needs root. As root, run: apt-get install ${wanted[*]}" >&2
		return 1
	fi
	retry apt_install "${wanted[@]}"
}
