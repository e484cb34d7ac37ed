# `pkg install` runs this. The core is compiled into the MEX file, which then needs no library path.
MKOCTFILE ?= mkoctfile
has_zeromq := $(shell printf '\043include <zmq.h>' | $(CC) -E - >/dev/null 2>&1 && echo yes)
unused := $(wildcard core/src/net/socket_$(if $(has_zeromq),absent,zeromq)*.c)
core := $(patsubst %.c,%.o,$(filter-out $(unused),$(shell find core/src -name '*.c')))
gateway := $(patsubst %.c,%.o,$(wildcard *.c))

__enctrack__.mex: $(gateway) $(core)
	$(MKOCTFILE) --mex -o $@ $^ -Wl,-z,nodelete -Wl,--version-script=exports.map \
	  -lflint -lgmp -lsodium -lcrypto -ljansson -lxxhash $(if $(has_zeromq),-lzmq)

%.o: %.c
	$(CC) -std=c11 -O2 -fPIC -fexceptions -pthread -ffp-contract=off -D_GNU_SOURCE -Icore/include \
	  -Icore/src $(shell $(MKOCTFILE) -p INCFLAGS) -c $< -o $@
