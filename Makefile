# make              build the libraries to install
# make demo         search a file from C
# make test         run the tests; so does make check
# make bench        time the library beside its peers; takes FILES=... and BENCH_FLAGS=...
#                   With NEEDLES=list, one on each line, it races that list in the FILES;
#                   BENCH_FLAGS=--ignore-case then ignores ASCII case, and --hex reads each line as hex
#                   BENCH_FLAGS="--patterns list" races intrusion patterns in the FILES, and
#                   "--domains list" a block list and "--signatures list" YARA's strings; --help gives their formats
# make header       refresh include/bmsearch.h
# make install      honours DESTDIR; and prefix, libdir, includedir, mandir and licensedir, in either case
#                   make install-strip also strips the libraries, and make uninstall removes it all
# make dist         write a source archive
# make wheels       write Python wheels and an sdist; takes PYTHONS=... and WHEEL_TARGETS=...
# make clean        remove what was built; make distclean also clears the other crates' directories

PREFIX ?= /usr/local
prefix = $(PREFIX)
exec_prefix = $(prefix)
datarootdir = $(prefix)/share
LIBDIR ?= $(exec_prefix)/lib
INCLUDEDIR ?= $(prefix)/include
MANDIR ?= $(datarootdir)/man
LICENSEDIR ?= $(datarootdir)/licenses/bmsearch
libdir = $(LIBDIR)
includedir = $(INCLUDEDIR)
mandir = $(MANDIR)
licensedir = $(LICENSEDIR)
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2
SYSTEM ?= $(shell uname -s)
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
STRIP ?= $(shell $(CC) -print-prog-name=strip)
PYTHONS ?= 3.10 3.11 3.12 3.13 3.14 3.14t 3.15
WHEEL_TARGETS ?= x86_64-unknown-linux-gnu aarch64-unknown-linux-gnu
export CARGO_TARGET_DIR

# The installed files name the prefix, so a relative one is made absolute. Not by abspath, which splits
# at spaces. Some shells leave the ~ in PREFIX=~/x alone.
expand_home = $(if $(filter ~ ~/%,$(firstword $(1))),$(subst |~,$(HOME),|$(1)),$(1))
absolute = $(if $(filter-out /% ~ ~/%,$(firstword $(1))),$(CURDIR)/$(1),$(call expand_home,$(1)))
override prefix := $(call absolute,$(prefix))
override exec_prefix := $(call absolute,$(exec_prefix))

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# Releases only add to the interface, so this stays.
ABI := 0
OUTPUT := $(CARGO_TARGET_DIR)$(if $(CARGO_BUILD_TARGET),/$(notdir $(CARGO_BUILD_TARGET:.json=)))
RELEASE := $(OUTPUT)/release
PACKAGE := $(OUTPUT)/package-c
SOURCES := Cargo.toml Cargo.lock build.rs core/Cargo.toml $(shell find src core/src -type f)

ifeq ($(SYSTEM),Darwin)
  SHARED := libbmsearch.dylib
  SONAME := libbmsearch.$(ABI).dylib
  REAL_NAME := libbmsearch.$(VERSION).dylib
  LOAD_NAME := @rpath/$(SONAME)
  SHARED_FLAGS := -dynamiclib -install_name $(LOAD_NAME) -current_version $(VERSION)
else
  SHARED := libbmsearch.so
  SONAME := $(SHARED).$(ABI)
  REAL_NAME := $(SHARED).$(VERSION)
  LOAD_NAME := $(SONAME)
  SHARED_FLAGS := -shared -Wl,-soname,$(SONAME),-z,relro,-z,now,-z,defs
endif

.PHONY: all demo test check bench header install install-strip uninstall dist wheels clean distclean
.DELETE_ON_ERROR:

all: $(PACKAGE)/libbmsearch.a $(PACKAGE)/$(REAL_NAME) $(PACKAGE)/pointer-size

# Real prerequisites, so that `sudo make install` after `make` does not need Cargo. Link-time
# optimisation is what leaves one object, with no global symbol but the calls.
$(RELEASE)/libbmsearch.a: $(SOURCES)
	CARGO_PROFILE_RELEASE_LTO=true $(CARGO) build --release --locked
	@touch $@

$(PACKAGE)/bmsearch.o: $(RELEASE)/libbmsearch.a packaging/prune.sh
	@mkdir -p $(@D)
	SYSTEM=$(SYSTEM) AR="$(AR)" OBJCOPY="$(OBJCOPY)" packaging/prune.sh $< $@

$(PACKAGE)/libbmsearch.a: $(PACKAGE)/bmsearch.o
	$(AR) rcs $@ $<

# Cargo's own has no SONAME, so that programs linked in its directory run from there.
$(PACKAGE)/$(REAL_NAME): $(PACKAGE)/bmsearch.o
	$(CC) $(CFLAGS) $(SHARED_FLAGS) $(filter-out -static -static-pie,$(LDFLAGS)) -o $@ $< || \
		{ echo "If CC builds for another target than Cargo does, set CARGO_BUILD_TARGET." >&2; exit 1; }
	ln -sf $(REAL_NAME) $(@D)/$(SONAME)

# Recorded while building, since `make install` may not be given the same compiler.
$(PACKAGE)/pointer-size: $(PACKAGE)/$(REAL_NAME)
	$(CC) $(CFLAGS) -E -dM -x c /dev/null | sed -n 's/^.define __SIZEOF_POINTER__ //p' >$@

$(CARGO_TARGET_DIR)/examples/%: examples/%.c $(wildcard examples/*/*.h) $(PACKAGE)/libbmsearch.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -Wall -Wextra -Iinclude $(LDFLAGS) -o $@ $< $(PACKAGE)/libbmsearch.a $(EXAMPLE_LIBS)

$(CARGO_TARGET_DIR)/examples/parallel_search: EXAMPLE_LIBS = -fopenmp
$(addprefix $(CARGO_TARGET_DIR)/examples/,blocklist bmgrep redact): EXAMPLE_LIBS = $(if $(filter Darwin,$(SYSTEM)),-liconv)

demo: $(CARGO_TARGET_DIR)/examples/bmgrep
	$< -V
	$< Boyer-Moore README.md

test check:
	$(CARGO) test --workspace --locked

# A full run on the standard corpora also redraws the README's charts.
bench: $(RELEASE)/libbmsearch.a
	$(if $(NEEDLES),$(if $(FILES),,$(error NEEDLES needs a text to search: name it in FILES)))
	$(if $(FILES),,bench/fetch-corpora.sh $(CARGO_TARGET_DIR)/corpora)
	$(CARGO) run --release --locked --manifest-path bench/Cargo.toml --target-dir $(CARGO_TARGET_DIR)/bench -- \
		--library $(RELEASE)/$(SHARED) --corpora $(CARGO_TARGET_DIR)/corpora $(if $(NEEDLES),--needles "$(NEEDLES)") \
		$(if $(FILES)$(BENCH_FLAGS),$(BENCH_FLAGS) $(FILES),--chart docs/speed.svg)

header:
	BMSEARCH_REFRESH_HEADER=1 $(CARGO) test --test c header::is_fresh

# A relative directory, such as lib64, is under the prefix.
full = $(if $(filter /% ~/%,$(firstword $(1))),$(call expand_home,$(1)),$(prefix)/$(1))
full_libdir := $(call full,$(libdir))
full_includedir := $(call full,$(includedir))
lib := "$(DESTDIR)$(full_libdir)"
headers := "$(DESTDIR)$(full_includedir)"
man3 := "$(DESTDIR)$(call full,$(mandir))/man3"
licenses := "$(DESTDIR)$(call full,$(licensedir))"

# bmsearch.pc names directories from its prefix, so that the tree can move. pkg-config --define-prefix
# takes that to be two levels above the file, so where libdir is deeper they start from the file itself.
from_prefix = $(subst |,,$(subst |$(prefix)/,$${prefix}/,|$(1)))
pc_libdir := $(call from_prefix,$(full_libdir))
pc_includedir := $(call from_prefix,$(full_includedir))
ifneq ($(shell echo '$(pc_libdir)|$(pc_includedir)' | grep '^[$$].*/.*/.*|[$$]'),)
  up := $(shell echo '$(pc_libdir)' | sed 's|/[^/][^/]*|/..|g; s|{prefix}|{pcfiledir}/..|')
  pc_includedir := $(subst $${prefix},$(up),$(pc_includedir))
  pc_libdir := $${pcfiledir}/..
endif
fill = sed -e 's|@PREFIX@|$(prefix)|; s|@LIBDIR@|$(full_libdir)|; s|@INCLUDEDIR@|$(full_includedir)|' \
	-e 's|@PC_LIBDIR@|$(pc_libdir)|; s|@PC_INCLUDEDIR@|$(pc_includedir)|; s|@VERSION@|$(VERSION)|' \
	-e 's|@SHARED@|$(REAL_NAME)|; s|@SONAME@|$(LOAD_NAME)|; s|@STATIC@|libbmsearch.a|; s|@IMPLIB@||' \
	-e "s|@LINK_NAME@|bmsearch|; s|@POINTER_SIZE@|$$(cat $(PACKAGE)/pointer-size)|" \
	packaging/$(1).in >$(2)/$(1) && chmod 644 $(2)/$(1)

install: all
	install -d $(headers) $(man3) $(licenses) $(lib)/pkgconfig $(lib)/cmake/bmsearch
	install -m 644 include/bmsearch.h include/bmsearch.hpp $(headers)
	install -m 644 LICENSE core/LICENSE-UNICODE $(licenses)
	install -m 644 $(PACKAGE)/libbmsearch.a $(lib)
	install -m 755 $(PACKAGE)/$(REAL_NAME) $(lib)
	$(if $(filter Darwin,$(SYSTEM)),install_name_tool -id "$(full_libdir)/$(SONAME)" $(lib)/$(REAL_NAME))
	ln -sf $(REAL_NAME) $(lib)/$(SONAME)
	ln -sf $(SONAME) $(lib)/$(SHARED)
	$(call fill,bmsearch.pc,$(lib)/pkgconfig)
	$(call fill,bmsearchConfig.cmake,$(lib)/cmake/bmsearch)
	$(call fill,bmsearchConfigVersion.cmake,$(lib)/cmake/bmsearch)
	awk -v version=$(VERSION) -f packaging/manual.awk include/bmsearch.h >$(man3)/bmsearch.3
	chmod 644 $(man3)/bmsearch.3

# GNU's, LLVM's and Apple's strip all take these: -x drops local symbols, and -S debugging ones.
install-strip: install
	$(STRIP) -S -x $(lib)/$(REAL_NAME)
	$(STRIP) -S $(lib)/libbmsearch.a

uninstall:
	rm -f $(headers)/bmsearch.h $(headers)/bmsearch.hpp $(man3)/bmsearch.3 $(lib)/pkgconfig/bmsearch.pc
	rm -f $(lib)/libbmsearch.a $(lib)/$(SHARED) $(lib)/$(SONAME) $(lib)/$(REAL_NAME)
	rm -f $(licenses)/LICENSE $(licenses)/LICENSE-UNICODE
	rm -rf $(lib)/cmake/bmsearch

DIST := bmsearch-$(VERSION)
DISTRIBUTED := .ci CMakeLists.txt Cargo.lock Cargo.toml LICENSE Makefile README.md bench bindings \
	build.rs c-tests core docs examples fuzz include packaging rustfmt.toml src

dist:
	rm -rf $(CARGO_TARGET_DIR)/$(DIST) && mkdir -p $(CARGO_TARGET_DIR)/$(DIST)
	tar -cf - --exclude target --exclude test_package/build --exclude CMakeUserPresets.json \
		--exclude node_modules --exclude __pycache__ --exclude '.*_cache' $(DISTRIBUTED) | \
		tar -xf - -C $(CARGO_TARGET_DIR)/$(DIST)
	cd $(CARGO_TARGET_DIR) && tar -czf $(DIST).tar.gz $(DIST) && rm -rf $(DIST)
	@echo "Wrote $(CARGO_TARGET_DIR)/$(DIST).tar.gz"

wheels:
	PYTHONS="$(PYTHONS)" WHEEL_TARGETS="$(WHEEL_TARGETS)" packaging/wheels.sh $(CARGO_TARGET_DIR)

clean:
	$(CARGO) clean

distclean: clean
	rm -rf target bench/target fuzz/target bindings/python/target packaging/conan/test_package/build
	rm -f packaging/conan/test_package/CMakeUserPresets.json
