// What the global setup or a setup project has written is where those after it start. Its copy is
// cloned, and their copies are made of that clone in place of the template.
import { goReal } from '../../src/database/isolation';
import { newCopyName, newTemplateName } from '../../src/database/store/names';
import type { Copy } from '../../src/database/template/copy';
import { cloneCopy } from '../../src/database/template/kept';
import { runAsOurs } from '../../src/database/work/flow';
import { restoreSequences, saveSequences } from '../../src/factory/sequence/counters';
import { destinationOf } from '../../src/project/connections';
import { currentSession } from '../../src/project/session';
import { readHandover, writeHandover, type ServerPorts, type Stage } from './handover';

/** Makes each copy. Whatever happens to them in the running scope is noted, seen or not. */
export async function openCopies(): Promise<Map<string, Copy>> {
  const copies = new Map<string, Copy>();
  for (const { name, target } of currentSession()!.plan!.templates.templates) {
    const destination = destinationOf(target);
    await destination.open();
    await goReal('a server', destination.copy);
    copies.set(name, destination.copy);
  }
  return copies;
}

/** Call it once the servers have stopped, and before any copy is put back. */
export async function addStage(project: string | undefined, ports: ServerPorts): Promise<void> {
  const { site } = currentSession()!;
  const databases: Stage['databases'] = {};
  for (const [template, copy] of await openCopies()) {
    // As a copy it goes with the run. The tag of a new template keeps its own copies apart.
    const name = newCopyName(site, copy.target, newTemplateName(site, copy.target));
    await runAsOurs(async () => {
      await cloneCopy(copy, name);
      await (await copy.store()).seal?.(name);
    });
    databases[template] = name;
  }
  const handover = readHandover();
  handover.stages.push({ project, databases, sequences: saveSequences(), ports });
  writeHandover(handover);
}

/** Has the copies that are made from now on start there. */
export function startFrom({ databases, sequences }: Stage): void {
  for (const template of currentSession()!.plan!.templates.templates)
    template.startsFrom = databases[template.name];
  restoreSequences(sequences);
}
