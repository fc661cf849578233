# shellcheck shell=bash
# What the fetching scripts share. They run in the directory that they fill.
export LC_ALL=C

# Unpacks the upstream archive of a Debian source package. Few systems list sources, so this reads
# those of the system's own repositories into a private index.
unpack_source() {
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$PWD/index" -o "Dir::Cache=$PWD/index")
    mkdir -p index/partial
    # shellcheck disable=SC2016 # apt-get expands these fields.
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
        sort -u >sources.list
    "${apt[@]}" update && "${apt[@]}" source --download-only --tar-only "$1" &&
        tar -xf ./*.orig.tar.* --strip-components=1
}

# unpack PACKAGE: unpacks a Debian package, source:NAME, npm:NAME@VERSION or pypi:NAME==VERSION here.
# Nothing in it is run.
unpack() {
    case $1 in
    npm:*) npm pack --loglevel=error --ignore-scripts "${1#npm:}" && tar -xzf ./*.tgz --strip-components=1 ;;
    pypi:*) python3 -m pip download --quiet --no-deps --only-binary :all: "${1#pypi:}" && python3 -m zipfile -e ./*.whl . ;;
    source:*) unpack_source "${1#source:}" ;;
    *) apt-get download -qq "$1" && dpkg-deb -x ./*.deb . ;;
    esac
}

# fetch FILE PACKAGE COMMAND...: COMMAND runs in the unpacked package and prints the file.
fetch() {
    local file=$1 package=$2
    shift 2
    [ -s "$file" ] && return
    echo "Fetching $file from $package" >&2
    rm -rf package && mkdir package
    if ! (cd package && unpack "$package") >download.log 2>&1; then
        cat download.log >&2
        echo "Cannot fetch $package. Run 'apt-get update', or use your own files: make bench FILES=..." >&2
        exit 1
    fi
    (cd package && "$@") >"$file.part"
    mv "$file.part" "$file"
    rm -rf package download.log
}
