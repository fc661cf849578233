#!/usr/bin/env bash
# Downloads the benchmark's corpora as Debian packages, and unpacks one file for each into $1.
# Then fetch-lists.sh adds the real lists of needles, and fetch-signatures.sh those of signatures.
set -eu
scripts=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=fetch-common.sh
. "$scripts/fetch-common.sh"
mkdir -p "$1"
cd "$1"

# corpus NAME PACKAGE COMMAND: COMMAND runs in the unpacked package and prints the corpus.
corpus() { fetch "$1" "$2" bash -o pipefail -c "$3"; }

sequences="grep -v '^>' | tr -d '\n'"
joined="-type f -print0 | sort -z | xargs -0 cat"

corpus english dict-gcide "zcat usr/share/dictd/gcide.dict.dz"
corpus russian fortunes-ru "find usr/share/games/fortunes/ru ! -name '*.dat' $joined"
corpus chinese fortunes-zh "cat usr/share/games/fortunes/chinese"
corpus json iso-codes "find usr/share/iso-codes/json $joined"
corpus c++ "libstdc++-$(c++ -dumpversion | cut -d. -f1)-dev" "find usr/include/c++ $joined"
corpus executable perl-base "cat usr/bin/perl"
corpus dna bowtie-examples "zcat usr/share/doc/bowtie/examples/genomes/*.fna.gz | $sequences"
corpus protein mmseqs2-examples "zcat usr/share/doc/mmseqs2/example-data/DB.fasta.gz | $sequences"

# Needles for sets.
corpus words wamerican-insane "cat usr/share/dict/american-english-insane"

# Never used for tuning.
corpus german fortunes-de "find usr/share/games/fortunes/de ! -name '*.dat' $joined"
corpus xml shared-mime-info "cat usr/share/mime/packages/freedesktop.org.xml"

"$scripts/fetch-lists.sh" .
"$scripts/fetch-signatures.sh" .
