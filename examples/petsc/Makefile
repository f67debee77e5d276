SBPGEN ?= npx sbpgen
CFLAGS ?= -O3 -Wall -Wextra
PETSC = $$(pkg-config --cflags --libs petsc) -lm

all: advection acoustics

# A compiler may fuse a product and a sum differently in the middle of a loop and at its ends.
advection: advection.c generated/upwind5.c
	mpicc $(CFLAGS) -ffp-contract=off $^ -o $@ $(PETSC)

acoustics: acoustics.c generated/acoustics3d.c
	mpicc $(CFLAGS) $^ -o $@ $(PETSC)

generated/upwind5.c generated/acoustics3d.c: sbpgen.config.json acoustics3d.json
	$(SBPGEN) gen
