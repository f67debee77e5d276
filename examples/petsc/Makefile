SBPGEN ?= npx sbpgen
CFLAGS ?= -O3 -Wall -Wextra

advection: advection.c generated/upwind5.c
	mpicc $(CFLAGS) $^ -o $@ $$(pkg-config --cflags --libs petsc) -lm

generated/upwind5.c: sbpgen.config.json
	$(SBPGEN) gen
