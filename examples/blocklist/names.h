/* Tells domain names, local names and addresses apart. */
#ifndef BLOCKLIST_NAMES_H
#define BLOCKLIST_NAMES_H

#include <arpa/inet.h>
#include <ctype.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "../common/lines.h"

static bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

static struct span trimmed(struct span text) {
    while (text.len > 0 && is_blank(text.bytes[0])) text = after(text, 1);
    while (text.len > 0 && is_blank(text.bytes[text.len - 1])) text.len--;
    return text;
}

static bool equals(struct span text, const char *word) { return text.len == strlen(word) && starts_with(text, word); }

static bool has_dot(struct span name) { return memchr(name.bytes, '.', name.len) != NULL; }

/* "a.example." is the same name as "a.example". */
static struct span without_final_dot(struct span name) {
    if (name.len > 0 && name.bytes[name.len - 1] == '.') name.len--;
    return name;
}

/* Labels of letters, digits, - and _, with single dots between. A last label of digits alone means
 * an address or a number. */
static bool is_domain_name(struct span name) {
    size_t label_len = 0;
    bool is_number = true;
    for (size_t i = 0; i < name.len; i++) {
        unsigned char byte = (unsigned char)name.bytes[i];
        if (byte == '.' && label_len > 0) {
            label_len = 0;
            is_number = true;
        } else if (isalnum(byte) || byte == '-' || byte == '_') {
            label_len++;
            is_number = is_number && isdigit(byte);
        } else {
            return false;
        }
    }
    return !is_number;
}

/* The names that a hosts file gives to the machine itself and to its network. */
static bool is_local_name(struct span name) {
    static const char *const names[] = {
        "localhost", "localhost.localdomain", "localhost4", "localhost4.localdomain4",
        "localhost6", "localhost6.localdomain6", "local", "broadcasthost",
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (equals(name, names[i])) return true;
    return starts_with(name, "ip6-") && !has_dot(name);
}

/* A hosts file blocks a name by sending it to an address that leads nowhere, or back to the machine. */
enum address { NOT_AN_ADDRESS, BLOCKING_ADDRESS, REAL_ADDRESS };

static enum address address_kind(struct span field) {
    if (equals(field, "0")) return BLOCKING_ADDRESS; /* short for 0.0.0.0 */
    const char *zone = memchr(field.bytes, '%', field.len); /* as in fe80::1%lo0 */
    if (zone) field.len = (size_t)(zone - field.bytes);
    char text[INET6_ADDRSTRLEN] = "";
    if (field.len >= sizeof text) return NOT_AN_ADDRESS;
    memcpy(text, field.bytes, field.len);

    struct in_addr v4;
    struct in6_addr v6;
    if (inet_pton(AF_INET, text, &v4) == 1) return v4.s_addr == 0 || ntohl(v4.s_addr) >> 24 == 127 ? BLOCKING_ADDRESS : REAL_ADDRESS;
    if (inet_pton(AF_INET6, text, &v6) == 1) return IN6_IS_ADDR_UNSPECIFIED(&v6) || IN6_IS_ADDR_LOOPBACK(&v6) ? BLOCKING_ADDRESS : REAL_ADDRESS;
    return NOT_AN_ADDRESS;
}

#endif
