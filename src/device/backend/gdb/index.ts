// All that the session sees of this backend.
export { GdbBackend } from './gdb-backend.js';
export { PROFILES } from './profiles/index.js';
