import { constants, unlinkSync } from 'node:fs';
import { parse } from 'node:path';
import { ChannelTable } from '../../../io/channel-table.js';
import { DIRECTIONS } from '../../../io/driver.js';
import { FileDriver } from '../../../io/drivers/file.js';
import { changeDirectory, nativePath, workingDirectory } from '../../../io/paths.js';
import { attempt } from '../../../io/posix.js';
import { openTemporary } from '../../../io/temporary.js';
import { assignAll } from '../../../runtime/access.js';
import { type Builtin, command } from '../../../runtime/command.js';
import { ensemble } from '../../../runtime/ensemble.js';
import { matchesGlob } from '../../../values/glob.js';
import { list } from '../../../values/list.js';
import { text } from '../../../values/value.js';
import { lazyBuiltin } from '../lazy.js';
import { attributesSubcommand } from './attributes.js';
import { changeSubcommands } from './changes.js';
import { nameSubcommands } from './names.js';
import { statusSubcommands } from './status.js';

export function channelNamesCommand(name: string): Builtin {
  return command(name, '?pattern?', (interp, [pattern]) => {
    const names = interp.service(ChannelTable).names();
    return list(names.filter((each) => matchesGlob(text(pattern ?? '*'), each)));
  });
}

const tempfile = command('tempfile', '?nameVar? ?template?', (interp, [variable, given]) => {
  const template = text(given ?? '');
  const { dir, name, ext } = parse(nativePath(template.endsWith('/') ? `${template}tcl` : template));
  const { fd, path } = attempt("can't create temporary file", () =>
    openTemporary(dir || undefined, name || undefined, ext),
  );
  const channel = interp.service(ChannelTable).open(new FileDriver(fd, path, constants.O_RDWR), DIRECTIONS);
  if (variable !== undefined) return assignAll(interp.frame, [[variable, path]], channel.name);
  unlinkSync(path);
  return channel.name;
});

export const fileCommands = [
  ensemble('file', [
    ...nameSubcommands,
    ...statusSubcommands,
    ...changeSubcommands,
    attributesSubcommand,
    tempfile,
    channelNamesCommand('channels'),
  ]),
  lazyBuiltin('glob', '?switches? ?name ...?', async () => (await import('./glob.js')).globCommand),
  command('pwd', '', () => attempt('error getting working directory name', workingDirectory)),
  command('cd', '?dirName?', (_, [given]) => {
    const path = text(given ?? '~');
    attempt(`couldn't change working directory to "${path}"`, () => changeDirectory(path));
    return '';
  }),
];
