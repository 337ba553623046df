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
	cd $(srcdir) && find $(DIST_FOLDERS) \
		\( -name __pycache__ -o -name node_modules -o -name '.?*' \) -prune -o -type f \
		\( ! -path 'tests/unit/*' ! -name '*.o' ! -name '*~' -o -name '*.[ch]' \) -print0 | \
		xargs -0 cp -pf --parents -t $(abs_builddir)/$(distdir)
