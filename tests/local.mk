# For scripts/lint: clang-tidy on $(TIDY_SOURCES), with the build's own flags.
.PHONY: tidy
tidy: $(TIDY_SOURCES:%=tidy/%)
tidy/%: $(BUILT_SOURCES)
	@cd $(srcdir) && report=$$(clang-tidy --quiet $* -- -std=gnu11 $(DEFS) -Ilib -I. \
		-I$(abs_builddir) $(AM_CPPFLAGS) 2>&1) || { echo "$$report"; exit 1; }

# The scripts and the Python tests go into the tarball by the folder.
EXTRA_DIST += .ci/run .clang-format .clang-tidy ruff.toml run
DIST_FOLDERS = docs scripts tests

dist-hook:
	(cd $(srcdir) && find $(DIST_FOLDERS) \( -name __pycache__ -o -name node_modules \
		-o -name '.?*' -o -name '*~' -o -name '*.o' -o -path 'tests/unit/test-*' \) -prune \
		-o -type f -print) | while read -r file; do \
		$(MKDIR_P) "$(distdir)/$${file%/*}" && \
		cp -pf "$(srcdir)/$$file" "$(distdir)/$$file" || exit; \
	done
