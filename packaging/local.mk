# What make install gives beside the command, the library and its headers.

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = packaging/staymodal.pc

# The man pages and the completion are written from the commands' own tables of options.
completiondir = $(datadir)/bash-completion/completions
completion_DATA = packaging/completion/staymodal
noinst_DATA = packaging/man/staymodal.1
dist_man_MANS = packaging/staymodal-reproduce.1 packaging/libstaymodal.3

packaging/completion/staymodal: describe$(EXEEXT) packaging/completion.bash
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	{ ./describe$(EXEEXT) completion && sed 1d $(srcdir)/packaging/completion.bash; } >$@.new && mv $@.new $@

packaging/man/staymodal.1: describe$(EXEEXT)
	$(AM_V_GEN)rm -rf $(@D) && $(MKDIR_P) $(@D) && ./describe$(EXEEXT) man $(@D)

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(mandir)/man1'
	$(INSTALL_DATA) packaging/man/*.1 '$(DESTDIR)$(mandir)/man1'

uninstall-local:
	for page in packaging/man/*.1; do rm -f '$(DESTDIR)$(mandir)/man1/'"$${page##*/}"; done

# It finds its data from its own place, so an installed tree can be moved.
bin_SCRIPTS = staymodal-reproduce
staymodal-reproduce: scripts/reproduce Makefile
	$(AM_V_GEN)data=$$(realpath -sm --relative-to='$(bindir)' '$(pkgdatadir)') && \
	sed "s|^installed_data=\$$|installed_data='$$data'|" $(srcdir)/scripts/reproduce >$@.new && \
	chmod +x $@.new && mv $@.new $@

dist_doc_DATA = README.md CITATION.cff COPYING
EXTRA_DIST += packaging/completion.bash
CLEANFILES = packaging/completion/staymodal packaging/man/*.1 staymodal-reproduce
