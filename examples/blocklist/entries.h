/* Reads the domains of a published list: one on each line, or in the form of a hosts file. */
#ifndef BLOCKLIST_ENTRIES_H
#define BLOCKLIST_ENTRIES_H

#include "../common/list.h"
#include "names.h"

/* In Adblock's syntax, "a.example##.banner" hides part of a page. To take the ## for a comment would
 * block the whole site. */
static bool starts_adblock_rule(struct span text) {
    static const char *const markers[] = {"##", "#@", "#?#", "#$", "#%#"};
    for (size_t i = 0; i < sizeof markers / sizeof *markers; i++)
        if (starts_with(text, markers[i])) return true;
    return false;
}

/* A comment starts with #. It may also start with ; or ! where no name touches that. */
static struct span without_comment(struct span text) {
    for (size_t i = 0; i < text.len; i++) {
        char byte = text.bytes[i];
        bool starts_field = i == 0 || is_blank(text.bytes[i - 1]);
        if (!starts_field && starts_adblock_rule(after(text, i))) break;
        if (byte == '#' || (starts_field && (byte == ';' || byte == '!'))) return (struct span){text.bytes, i};
    }
    return text;
}

/* Takes the first field off text that is trimmed, and leaves it trimmed. */
static struct span take_field(struct span *text) {
    struct span field = {text->bytes, 0};
    while (field.len < text->len && !is_blank(field.bytes[field.len])) field.len++;
    *text = trimmed(after(*text, field.len));
    return field;
}

/* Every entry covers the names under it, so a leading "*." or "." adds nothing. */
static struct span domain_of(struct span field) {
    size_t prefix_len = starts_with(field, "*.") ? 2 : starts_with(field, ".") ? 1 : 0;
    return without_final_dot(after(field, prefix_len));
}

/* Adds a field's domain, or says why not. `address` is what stood before it on the line. */
static void add_entry(struct list *domains, const struct line *line, struct span field, enum address address) {
    struct span domain = domain_of(field);
    if (is_local_name(domain) || (address != NOT_AN_ADDRESS && address_kind(field) == BLOCKING_ADDRESS)) return;

    if (address_kind(field) != NOT_AN_ADDRESS) {
        complain_at(line, field, "skipped: an address, not a domain");
    } else if (!is_domain_name(domain)) {
        complain_at(line, field, "skipped: not a domain in ASCII (Adblock rules and URLs are not read; write other alphabets as xn--)");
    } else if (address == REAL_ADDRESS) {
        complain_at(line, field, "skipped: the line gives it a real address, which does not block it");
    } else if (address == BLOCKING_ADDRESS && !has_dot(field)) {
        complain_at(line, field, "skipped: a machine's name, not a domain");
    } else {
        add_needle(domains, domain.bytes, domain.len);
    }
}

static void add_line(void *domains, const struct line *line) {
    struct span rest = trimmed(without_comment(line->text));
    if (rest.len == 0) return;
    struct span first = take_field(&rest);
    enum address address = address_kind(first);
    if (rest.len == 0) {
        add_entry(domains, line, first, NOT_AN_ADDRESS);
    } else if (address == NOT_AN_ADDRESS) {
        complain_at(line, line->text, "skipped: neither one domain, nor an address and its names");
    } else {
        while (rest.len > 0) add_entry(domains, line, take_field(&rest), address);
    }
}

static void read_domains(struct list *domains, const char *path) {
    int fd = open(path, O_RDONLY);
    if (fd < 0) fail(path, strerror(errno));
    size_t earlier = domains->count;
    for_each_line(fd, path, add_line, domains);
    if (domains->count == earlier) complain(path, "has no domains");
}

#endif
