import type { Interp } from '../../interp.js';
import { install } from '../../runtime/ensemble.js';
import type { Variable } from '../../runtime/variable.js';
import { TclError } from '../../values/completion.js';
import { precision } from '../../values/double.js';
import { asInt32 } from '../../values/numbers.js';
import { familyOf } from '../interps/family.js';
import { mathFunctions } from './functions.js';
import { mathOperators } from './operators.js';

const MAX_PRECISION = 17;

/** Ties `tcl_precision` to how doubles are written, anew each time that it is unset. */
function linkPrecision(interp: Interp): void {
  const { variables } = interp.global;
  const variable: Variable = variables.get('tcl_precision') ?? variables.create('tcl_precision');
  variable.traces = [
    {
      operations: ['read', 'write', 'unset'],
      fire(_name, _index, operation): TclError | '' {
        if (operation === 'read') variable.stored = precision.digits;
        else if (operation === 'unset') linkPrecision(interp);
        else if (familyOf(interp).isSafe)
          return new TclError("can't modify precision from a safe interpreter").atCompileTime();
        else {
          const digits = asInt32(variable.stored ?? '') ?? -1;
          if (digits < 0 || digits > MAX_PRECISION) return new TclError('improper value for precision').atCompileTime();
          precision.digits = digits;
        }
        return '';
      },
    },
  ];
}

export function installMath(interp: Interp): void {
  install(interp, mathFunctions, '::tcl::mathfunc::');
  install(interp, mathOperators, '::tcl::mathop::');
  interp.global.ensureDescendant('tcl::mathfunc').exports = mathFunctions.map(({ name }) => name);
  interp.global.ensureDescendant('tcl::mathop').exports = ['*'];
  linkPrecision(interp);
}
