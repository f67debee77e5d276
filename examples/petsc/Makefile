SBPGEN ?= npx sbpgen
CFLAGS ?= -O3 -Wall -Wextra

# A compiler may fuse a product and a sum differently in the middle of a loop and at its ends.
advection: advection.c generated/upwind5.c
	mpicc $(CFLAGS) -ffp-contract=off $^ -o $@ $$(pkg-config --cflags --libs petsc) -lm

generated/upwind5.c: sbpgen.config.json
	$(SBPGEN) gen
