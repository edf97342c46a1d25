// Code that compilers and linkers add, and that has no place in the source. It is known by its symbol's name.

/** Each only passes a call on. The return address stays in its register throughout. */
const TRAMPOLINES = [
  // GNU ld, LLD, armlink and IAR's linker: long branches, and changes between Arm and Thumb.
  /^__.+_(?:veneer|from_thumb|from_arm)$/,
  /^__(?:Thumb|ARM)\w*Thunk_/i,
  /^\$Ven\$|^\?Veneer/,
  // Indirect calls on cores without BLX.
  /^_(?:interwork_)?call_via_/,
  // C++: adjusts `this` for a base class.
  /^_ZT[hvc]/,
];

/** Each is a piece of the functions that use it. */
const FRAGMENTS = [
  // Switch tables.
  /^__gnu_thumb1_case_|^__ARM_common_switch|^__tablejump2?__$/,
  // Shared prologues and epilogues, of -msave-restore and -mcall-prologues.
  /^__riscv_(?:save|restore)_|^__(?:prologue_saves|epilogue_restores)__$/,
  // Repeated sequences, from Clang's -Oz and IAR's cross-calls.
  /^OUTLINED_FUNCTION_|^\?\??Subroutine/,
  /^__x86\.get_pc_thunk/,
];

export type HelperKind = 'trampoline' | 'fragment';

export function helperKindOf(linkName: string): HelperKind | undefined {
  if (TRAMPOLINES.some((pattern) => pattern.test(linkName))) return 'trampoline';
  return FRAGMENTS.some((pattern) => pattern.test(linkName)) ? 'fragment' : undefined;
}
