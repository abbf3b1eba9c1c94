# Builds the SPANK plugin, and installs it with the Lua hooks, the route service's unit and the example settings.
# It changes no file of Slurm's: docs/administrators.md says how to turn each part on.
PREFIX ?= /usr/local
PLUGINS ?= $(PREFIX)/lib/splace
SETTINGS ?= /etc/splace
BUILD ?= build
CFLAGS ?= -O2
# The archive has a Node.js of its own. NODE in the environment often means something else, so only make's line sets it.
NODE := $(or $(realpath ../node/bin/node),$(shell command -v node))
PLANNER ?= $(abspath ../bin/run.js)
# Nothing can listen on this address, so SIGUSR1 cannot open Node's debugger.
NO_DEBUGGER := --inspect-port=[ff00::]:0

$(BUILD)/splace.so: $(wildcard ../plugins/spank/*.[ch])
	mkdir -p $(BUILD)
	$(CC) -std=c11 -Wall -Wextra $(CPPFLAGS) $(CFLAGS) -shared -fPIC -o $@ $(filter %.c,$^)

install: $(BUILD)/splace.so
	$(if $(NODE),,$(error Node.js is not on PATH: give its path as NODE=...))
	install -d '$(DESTDIR)$(PLUGINS)' '$(DESTDIR)$(SETTINGS)'
	install -m 644 $< ../plugins/lua/job_submit.lua '$(DESTDIR)$(PLUGINS)'
	sed "s|^local PLANNER = .*|local PLANNER = \"'$(NODE)' '$(NO_DEBUGGER)' '$(PLANNER)'\"|" ../plugins/lua/cli_filter.lua >'$(DESTDIR)$(PLUGINS)/cli_filter.lua'
	echo 'optional $(PLUGINS)/splace.so node=$(NODE) planner=$(PLANNER)' >'$(DESTDIR)$(PLUGINS)/plugstack.conf'
	sed 's|^ExecStart=[^ ]*|ExecStart=$(NODE) $(NO_DEBUGGER) $(PLANNER)|' splace-fabric.service >'$(DESTDIR)$(PLUGINS)/splace-fabric.service'
	test -e '$(DESTDIR)$(SETTINGS)/config.yaml' || install -m 644 site/config.yaml '$(DESTDIR)$(SETTINGS)'

.PHONY: install
