import { optional, string } from '../framework/params.js';
import { subcommand } from '../framework/record.js';

export const taskCommands = [
  subcommand({
    name: 'tasks',
    summary:
      'List the tasks of FreeRTOS or Zephyr, as dicts with `id`, `name`, `state` and `priority`, and where known `waits_on`, ' +
      '`held_by`, `stack_size` and `stack_free`. The view points out deadlocks and overflows',
    needs: 'pause',
    example: 'pmem 0 tasks',
    run: async (call) => (await import('./task-listing.js')).listTasks(call),
  }),
  subcommand({
    name: 'task',
    summary:
      'Select a task for `bt`, `frame`, `print`, `locals` and `regs` until the core moves, and return its dict. ' +
      'With no argument, return that of the selected or running task',
    args: { task: optional(string('NAME-OR-ID')) },
    needs: 'halted',
    example: 'pmem 0 task logger',
    run: async (call, { task }) => (await import('./task-listing.js')).selectTask(call, task),
  }),
];
