# For GDB: runs the firmware to `finished` an instruction at a time, and prints the frames and variables at each as JSON.
import json
import math

import gdb

FRAMES_WITH_VARIABLES = 3
MAX_FRAMES = 12
LOST = '<optimised out>'


def is_character(type):
    return type.strip_typedefs().unqualified().name == 'char'


def fields_of(value):
    for field in value.type.strip_typedefs().fields():
        if field.name is None:
            yield from fields_of(value[field])
        else:
            yield field.name, datum(value[field])


def datum(value):
    try:
        type = value.type.strip_typedefs()
        if type.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
            fields = dict(fields_of(value))
            return LOST if all(each == LOST for each in fields.values()) else fields
        if type.code == gdb.TYPE_CODE_ARRAY:
            items = [datum(value[index]) for index in range(type.range()[1] + 1)]
            if not is_character(type.target()):
                return items
            failure = next((item for item in items if item.startswith('<')), None)
            return failure or bytes(int(item) & 255 for item in items).split(b'\0')[0].decode('latin1')
        if value.is_optimized_out:
            return LOST
        if type.code == gdb.TYPE_CODE_FLT:
            return float(value) if math.isfinite(float(value)) else 'not finite'
        if type.code == gdb.TYPE_CODE_PTR and is_character(type.target()):
            return value.string()
        if type.code == gdb.TYPE_CODE_PTR:
            return hex(int(value))
        return str(value) if type.code == gdb.TYPE_CODE_ENUM else str(int(value))
    except gdb.MemoryError:
        return '<unreadable>'
    except gdb.error:
        return LOST


def variables(frame):
    found = {}
    block = frame.block()
    while True:
        for symbol in block:
            if (symbol.is_variable or symbol.is_argument or symbol.is_constant) and symbol.name not in found:
                try:
                    found[symbol.name] = datum(frame.read_var(symbol))
                except gdb.error:
                    found[symbol.name] = LOST
        if block.function:
            return found
        block = block.superblock


def frames():
    listed = []
    frame = gdb.newest_frame()
    try:
        while frame and frame.name() and len(listed) < MAX_FRAMES:
            line = frame.find_sal()
            listed.append({
                'place': f'{hex(frame.pc())} {frame.name()} {line.symtab and line.symtab.fullname()}:{line.line}',
                'name': frame.name(),
                'isInlined': frame.type() == gdb.INLINE_FRAME,
                'variables': variables(frame) if frame.function() and len(listed) < FRAMES_WITH_VARIABLES else None,
            })
            frame = None if frame.name() in ('reset', 'start') else frame.older()
    except (gdb.error, RuntimeError):
        pass
    return listed


gdb.execute('set backtrace past-main on')
gdb.execute('set trust-readonly-sections on')
gdb.execute('set $pc = reset')
steps = []
while gdb.newest_frame().name() != 'finished':
    pc = gdb.newest_frame().pc()
    instruction = gdb.newest_frame().architecture().disassemble(pc)[0]['asm']
    steps.append({'pc': hex(pc), 'instruction': instruction, 'frames': frames()})
    # After a step of its own, GDB would hide an inlined call that begins at the pc.
    gdb.execute('maintenance packet s', to_string=True)
    gdb.execute('maintenance flush register-cache', to_string=True)
    gdb.execute('maintenance flush dcache', to_string=True)
print(json.dumps({'steps': steps, 'cfg': datum(gdb.parse_and_eval('cfg'))}))
