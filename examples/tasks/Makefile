# The ELF file is checked in, so this is only needed after a change to the source.

CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m0 -mthumb -O0 -g -Wall -Wextra -ffreestanding -fno-strict-aliasing
CFLAGS += -fdebug-prefix-map=$(CURDIR)=. -fdebug-prefix-map=$(shell $(CC) -print-file-name=include)=gcc

tasks.elf: main.c kernel.c port.c startup.c kernel.h tasks.ld Makefile
	$(CC) $(CFLAGS) -nostdlib -T tasks.ld -Wl,--nmagic $(filter %.c,$^) -o $@
	chmod -x $@
