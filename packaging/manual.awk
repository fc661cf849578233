# Turns bmsearch.h into the bmsearch(3) manual page, so that the two cannot differ.

# Escapes a line for roff, with `code` in bold.
function roff(text) {
    gsub(/\\/, "\\\\e", text)
    while (sub(/`/, "\\fB", text)) sub(/`/, "\\fR", text)
    return "\\&" text
}

# Prints a declaration, and then the comment that came before it.
function flush() {
    if (code != "") printf ".PP\n.nf\n.ft B\n%s.ft\n.fi\n", code
    if (prose != "") printf ".RS 4\n%s.RE\n", prose
    code = prose = ""
}

BEGIN {
    print ".TH BMSEARCH 3 \"\" \"bmsearch " version "\""
    print ".SH NAME\nbmsearch \\- Boyer-Moore substring search"
    print ".SH SYNOPSIS\n.B #include <bmsearch.h>\n.PP\nLink with \\fB\\-lbmsearch\\fR.\n.nh\n.ad l"
    print ".SH CONVENTIONS"
    preamble = 1
}

preamble && /^ \*\//        { preamble = 0; next }
preamble && /^ \* [A-Z][a-z ]*$/ { print ".SS " substr($0, 4); next }
preamble && /^ \*   /       { print roff(substr($0, 6)) }
preamble                    { next }

/^\/\* -+ /                 { flush(); gsub(/^\/\* -+ | -+ \*\/$/, ""); print ".SH " toupper($0); next }
/^$/                        { flush(); next }
/^ \*$/                     { prose = prose ".PP\n"; next }
/^ \*   /                   { prose = prose ".br\n" roff(substr($0, 4)) "\n"; next }
/^ \* /                     { prose = prose roff(substr($0, 4)) "\n"; next }
/^\/\*|^ *\/\*\*$|^ *\*\/$|^#(if|endif|include|define BMSEARCH_H)|^extern "C"|^} +\/\// { next }
/^ +\* /                    { sub(/\* /, "// ") }
                            { code = code roff($0) "\n" }

END { flush(); print ".SH SEE ALSO\n.BR memmem (3)" }
