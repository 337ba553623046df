# What makes the daemon a system service: unit, account, D-Bus files, configuration and manuals.
dbusservicedir = $(datadir)/dbus-1/system-services
dbusinterfacedir = $(datadir)/dbus-1/interfaces
dropindir = $(pkgdatadir)/drop-ins
systemexampledir = $(pkgdatadir)/examples

nodist_systemdsystemunit_DATA = systemd/smartdisplayd.service
dist_sysusers_DATA = systemd/smartdisplayd.conf
dist_dbuspolicy_DATA = systemd/io.smartdisplay1.conf
dist_dbusservice_DATA = systemd/io.smartdisplay1.service
dist_dbusinterface_DATA = systemd/io.smartdisplay1.xml
dist_dropin_DATA = \
	systemd/drop-ins/gpio.conf \
	systemd/drop-ins/i2c.conf \
	systemd/drop-ins/net-admin.conf \
	systemd/drop-ins/pwm.conf \
	systemd/drop-ins/spi.conf
dist_systemexample_DATA = \
	config/config.json \
	systemd/examples/60-smartdisplayd.rules \
	systemd/examples/80-can0.network \
	systemd/examples/can-up@.service
nodist_man_MANS = docs/man/smartdisplayctl.1 docs/man/smartdisplayd-config.5 docs/man/smartdisplayd.8

WITH_PATHS = $(nodist_systemdsystemunit_DATA) $(nodist_man_MANS)
CLEANFILES += $(WITH_PATHS)
EXTRA_DIST += $(WITH_PATHS:=.in) packaging

PATH_EDITS = -e 's|@bindir[@]|$(bindir)|g' -e 's|@sysconfdir[@]|$(sysconfdir)|g' \
	-e 's|@pkgdatadir[@]|$(pkgdatadir)|g' -e 's|@docdir[@]|$(docdir)|g' \
	-e 's|@VERSION[@]|$(VERSION)|g'
$(WITH_PATHS): %: %.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(SED) $(PATH_EDITS) $< >$@

# The configuration is the user's: installing never replaces it, and uninstalling keeps an edit.
INSTALLED_CONFIG = $(DESTDIR)$(sysconfdir)/smartdisplayd/config.json

.PHONY: install-config uninstall-config
install-data-local: install-config
install-config:
	$(MKDIR_P) "$(DESTDIR)$(sysconfdir)/smartdisplayd"
	test -e "$(INSTALLED_CONFIG)" || \
		$(INSTALL_DATA) $(srcdir)/config/config.json "$(INSTALLED_CONFIG)"

uninstall-local: uninstall-config
uninstall-config:
	if cmp -s $(srcdir)/config/config.json "$(INSTALLED_CONFIG)"; then rm "$(INSTALLED_CONFIG)"; fi
