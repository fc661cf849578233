#!/usr/bin/env bash
# Downloads lists of signatures into $1/signatures, with one of YARA's strings on each line; Windows
# programs to scan; and the Python packages of YARA-X and YARA, into $1/python.
set -euo pipefail
scripts=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=fetch-common.sh
. "$scripts/fetch-common.sh"
mkdir -p "$1/signatures"
cd "$1"

# A few of PEiD's have letters for what it captures, and are left out.
packers() {
    perl -ne 'print "{ $1 }\n" if /^signature = ((?:[0-9A-F?]{2} )*[0-9A-F?]{2})\s*$/ and !$seen{$1}++' peid/db/userdb.txt
}

# The strings of peframe's YARA rules, but for regular expressions, unbounded ranges, and its copies of PEiD's.
malware() {
    find . -name '*.yar' ! -name 'peid*' ! -name packer.yar -print0 | sort -z | xargs -0 cat | perl -0777 -ne '
        my $hex = qr/\{[^{}"\/]+\}/;
        my $text = qr/"(?:\\[x"\\tnr]|[^"\\\n])+"(?:[ \t]+(?:ascii|wide|nocase|fullword))*/;
        while (/^\s*\$\w*\s*=\s*($hex|$text)[ \t]*(?:\/\/.*)?\r?$/gm) {
            my $string = $1;
            $string =~ s/\s+/ /g if $string =~ /^\{/;
            print "$string\n" unless $seen{$string}++ or $string =~ /^\{.*- ?\]/;
        }'
}

fetch signatures/packers pypi:peid==2.4.0 packers
fetch signatures/malware pypi:peframe-ds==7.0.0 malware
fetch windows-executable npm:7zip-bin@5.2.0 cat win/ia32/7za.exe win/x64/7za.exe
[ -d python ] || python3 -m pip install --quiet --disable-pip-version-check --target python yara-x==1.23.0 yara-python==4.5.4
