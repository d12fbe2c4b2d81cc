#!/bin/sh
# Writes the release archives and the Python wheels to dist/. `make dist` runs it as
#
#   dist.sh VERSION OS-ARCH...
#
# with what mk/portable.sh needs, BUILDER (hatchling's folder), CUDA_MISSING, MANUAL and VERSION_FLAG in the environment.
set -eu
export LC_ALL=C
umask 022

version=$1
shift
stage=$PWD/.cache/dist
notes=$stage/ARCHIVES.txt
stamp=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}

# licence_files FOLDER lists the notices that lie in a module or package.
licence_files() {
	find "$1" -maxdepth 1 -type f ! -name '*.go' \
		\( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \)
	find "$1/THIRD_PARTY_LICENSES" "$1/licenses/ftl.txt" -type f 2>/dev/null || true
}

# notices TAGS prints the licences of Go and of every module that is linked in.
notices() {
	# The FreeType licence, which we take for the fonts' rasteriser, asks for this credit.
	printf 'Hearsay is based in part on the work of the FreeType Team.\n\n'
	printf '==== Go %s\n\n' "$(go env GOVERSION)"
	cat "$(go env GOROOT)/LICENSE"
	if [ "$1" = cuda ]; then
		printf '\n\n==== Zig, for its compiler runtime\n\n'
		cat "${ZIG%/*}/LICENSE"
	fi
	go list -deps -tags "$1" -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}|{{.Dir}}|{{$.Dir}}{{end}}{{end}}' ./cmd/hearsay >"$stage/packages"
	while IFS='|' read -r module root folder; do
		# A package may hold others' code, under a notice in it or above it.
		files=$(
			while [ "$folder" != "$root" ]; do
				licence_files "$folder"
				folder=${folder%/*}
			done
			licence_files "$root"
		)
		[ -n "$files" ] || { echo "$module has no licence file" >&2 && exit 1; }
		echo "$files" | while read -r file; do echo "$module${file#"$root"}|$file"; done
	done <"$stage/packages" >"$stage/licences"
	sort -u "$stage/licences" | while IFS='|' read -r title file; do
		printf '\n\n==== %s\n\n' "$title"
		cat "$file"
	done
}

# archive NAME TAGS BUILDER... builds and packs for the platform in the environment.
archive() {
	name=hearsay-$version-$1
	tags=$2
	shift 2
	echo "building $name"
	mkdir "$stage/$name"
	"$@" -trimpath -ldflags "-s -w $VERSION_FLAG" -o "$stage/$name/" ./cmd/hearsay
	# shellcheck disable=SC2086 # a list of names
	cp -R $MANUAL "$stage/completions" "$stage/$name"
	notices "$tags" >"$stage/$name/THIRD_PARTY_NOTICES.txt"
	chmod -R u=rwX,go=rX "$stage/$name"
	find "$stage/$name" -exec touch -d "@$stamp" {} +
	if [ "$GOOS" = windows ]; then
		(cd "$stage" && find "$name" | sort | TZ=UTC zip -qX "out/$name.zip" -@)
	else
		tar -C "$stage" --sort=name --owner=0 --group=0 --numeric-owner -czf "$stage/out/$name.tar.gz" "$name"
	fi
}

python_build() {
	HEARSAY_VERSION=$version SOURCE_DATE_EPOCH=$stamp PYTHONPATH=$BUILDER python3 -m hatchling build --target "$1" --directory "$stage/out"
}

# wheel PLATFORM makes one of the binary that was archived last. Its tag promises the oldest system that runs it.
wheel() {
	case $1 in
	linux-amd64) tag=manylinux_2_17_x86_64.manylinux2014_x86_64 ;;
	linux-arm64) tag=manylinux_2_17_aarch64.manylinux2014_aarch64 ;;
	linux-amd64-cpu) tag=musllinux_1_1_x86_64 ;;
	linux-arm64-cpu) tag=musllinux_1_1_aarch64 ;;
	darwin-amd64) tag=macosx_12_0_x86_64 ;;
	darwin-arm64) tag=macosx_12_0_arm64 ;;
	windows-amd64) tag=win_amd64 ;;
	windows-arm64) tag=win_arm64 ;;
	*) note "$1" "Has no Python wheel." && return ;;
	esac
	(export HEARSAY_WHEEL_FOLDER="$stage/$name" HEARSAY_WHEEL_PLATFORM="$tag" && python_build wheel)
}

note() { printf '%-16s %s\n' "$1" "$2" >>"$notes"; }

cuda_archive() {
	if [ -n "$CUDA_MISSING" ]; then
		note "$1" "Not built, as the CUDA back end was left out: $CUDA_MISSING."
		return
	fi
	export CGO_ENABLED=1
	archive "$1" cuda sh mk/portable.sh
	wheel "$1"
	glibc=$(grep -aoE 'GLIBC_[0-9]+\.[0-9]+' "$stage/$name/hearsay" | sort -V | tail -n 1)
	note "$1" "CPU and CUDA. Needs glibc ${glibc#GLIBC_} or later (see ldd --version); starts without an NVIDIA driver."
}

rm -rf "$stage"
mkdir -p "$stage/completions" "$stage/out"
for pair in bash:hearsay.bash zsh:_hearsay fish:hearsay.fish powershell:hearsay.ps1; do
	bin/hearsay completion "${pair%:*}" >"$stage/completions/${pair#*:}"
done

printf 'Hearsay %s\n\n' "$version" >"$notes"
for platform; do
	export GOOS="${platform%-*}" GOARCH="${platform#*-}"
	if [ "$GOOS" = linux ]; then
		cuda_archive "$platform"
		platform=$platform-cpu
		note "$platform" "CPU only. Static, so it needs no C library."
	else
		note "$platform" "CPU only."
	fi
	export CGO_ENABLED=0
	archive "$platform" "" go build
	wheel "$platform"
done
python_build sdist

mv "$notes" "$stage/out"
(cd "$stage/out" && sha256sum hearsay* >SHA256SUMS)
rm -rf dist
mv "$stage/out" dist
rm -rf "$stage"
cat dist/ARCHIVES.txt
