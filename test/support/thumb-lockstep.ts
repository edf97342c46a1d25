import { expect, test } from 'vitest';
import { scratchFolder } from './folders.js';
import { buildForBoard, outputOnMock, outputOnQemu } from './lockstep.js';
import { compareInstructions } from './thumb-cases.js';

const PARALLEL = 's q sh u uq uh'
  .split(' ')
  .flatMap((kind) => 'add8 add16 asx sax sub8 sub16'.split(' ').map((each) => kind + each));
/** The instruction sets as Arm's manuals list them and objdump spells them, less BKPT, SVC and WFI, and the S forms. */
const V7 = `adc add addw adr and asr b bfc bfi bic bl blx bx cbnz cbz clrex clz cmn cmp cpsid cpsie dmb dsb eor isb it ldmdb
  ldmia ldr ldrb ldrbt ldrd ldrex ldrexb ldrexh ldrh ldrht ldrsb ldrsbt ldrsh ldrsht ldrt lsl lsr mla mls mov movt movw mrs msr
  mul mvn nop orn orr pld pli pop push rbit rev rev16 revsh ror rrx rsb sbc sbfx sdiv sev smlal smull ssat stmdb stmia str strb
  strbt strd strex strexb strexh strh strht strt sub subw sxtb sxth tbb tbh teq tst ubfx udiv umlal umull usat uxtb uxth wfe yield`;
const V7E = `${V7} ${PARALLEL.join(' ')} pkhbt pkhtb qadd qdadd qdsub qsub sel smlabb smlabt smlad smladx smlalbb smlalbt smlald
  smlaldx smlaltb smlaltt smlatb smlatt smlawb smlawt smlsd smlsdx smlsld smlsldx smmla smmlar smmls smmlsr smmul smmulr smuad
  smuadx smulbb smulbt smultb smultt smulwb smulwt smusd smusdx ssat16 sxtab sxtab16 sxtah sxtb16 umaal usad8 usada8 usat16 uxtab
  uxtab16 uxtah uxtb16 vabs vadd vcmp vcmpe vcvt vcvtb vcvtr vcvtt vdiv vfma vfms vfnma vfnms vldmdb vldmia vldr vmla vmls vmov
  vmrs vmsr vmul vneg vnmla vnmls vnmul vpop vpush vsqrt vstmdb vstmia vstr vsub`;
const FP5 = `${V7E} vcvta vcvtm vcvtn vcvtp vmaxnm vminnm vrinta vrintm vrintn vrintp vrintr vrintx vrintz vseleq vselge vselgt vselvs`;
const V8 = `${FP5} lda ldab ldah ldaex ldaexb ldaexh stl stlb stlh stlex stlexb stlexh tt ttt`;
const MNEMONICS = { m3: V7, m4: V7E, m7: FP5, m33: V8 };
const MATHS = ['-Wl,-u,sin,-u,exp,-u,pow,-u,logf,-u,cosf,-u,sqrtf', '-lm'];

/** The tests of one core beside QEMU. */
export function testBesideQemu(board, seed) {
  const folder = scratchFolder();

  test(`mock:${board.core} gives the same results and flags for each instruction`, { timeout: 600_000 }, async () => {
    const { differences, mnemonics } = await compareInstructions(folder, board, {
      seed,
      perForm: 6,
      others: 2000,
      runs: 5,
    });
    expect(differences).toEqual([]);
    expect(MNEMONICS[board.core].split(/\s+/).filter((name) => !mnemonics.has(name))).toEqual([]);
  });

  test(`mock:${board.core} takes the same interrupts and faults`, { timeout: 600_000 }, async () => {
    const { elf } = buildForBoard(folder, board, 'exceptions.c', [
      '-O2',
      `-DSEED=${seed}`,
      '--specs=nosys.specs',
      ...MATHS,
    ]);
    const expected = outputOnQemu(board, elf).toString();
    expect(expected).toMatch(/^priorities .*\ndone\n$/s);
    for (const heat of [Infinity, 20]) expect((await outputOnMock(board, elf, heat)).toString()).toBe(expected);
  });
}
