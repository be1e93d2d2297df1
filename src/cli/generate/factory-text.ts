import type { ModelDescription } from '../../derive/description';
import { keyText, quoted } from '../../derive/source-text';
import type { ModelSource } from '../../orm/tooling';
import type { Draft } from './draft';
import { canBind, importLine, type ModelImport, type Style } from './model-import';

export interface FactorySource {
  model: ModelDescription;
  name: string;
  draft: Draft;
  imported: ModelImport | undefined;
  call: ModelSource['call'];
  /** Why the factory cannot work as it stands. */
  obstacle: string | undefined;
}

function bindingFor({ name, imported, call }: FactorySource): string {
  const camel = name.replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string) => next.toUpperCase());
  const options = [camel, `${camel}Factory`, 'factory', 'modelFactory'];
  return options.find(
    (option) => canBind(option) && option !== imported?.binding && option !== call?.helper,
  )!;
}

/** Comments out text of any origin. */
const comment = (text: string): string => text.replace(/^/gm, '// ').replace(/ +$/gm, '');
const oneLine = (text: string): string => text.replace(/\s+/g, ' ');

/** The lines of the definition that follow its model. They are JavaScript, in either language. */
export function definitionLines({ entries, rules, derives }: Draft): string[] {
  const derived = entries.filter(({ text }) => !text);
  const demands = [
    ...derived.flatMap(({ key, demands }) =>
      demands.length > 0 ? `${keyText(key)} ${demands.join(', ')}` : [],
    ),
    ...rules,
  ];
  const written = entries
    .filter(({ text }) => text)
    .map(({ key, text, demands }) => {
      const note =
        demands.length > 0 ? ` // only the table demands ${oneLine(demands.join(', '))}` : '';
      return `    ${keyText(key)}: ${text},${note}`;
    });
  const filled =
    derived.length > 0 ? ` // fills in ${derived.map(({ key }) => keyText(key)).join(', ')}` : '';
  return [
    ...demands.map((demand) => `  // Only the table demands ${oneLine(demand)}`),
    ...(derives ? [`  derive: true,${filled}`] : []),
    ...(written.length > 0 ? ['  attributes: {', ...written, '  },'] : []),
  ];
}

export function factoryText(source: FactorySource, style: Style): string {
  const { model, name, draft, imported, call, obstacle } = source;
  const helpers = ['association', 'defineFactory', 'sequence'].filter(
    (helper) =>
      helper === 'defineFactory' ||
      draft.entries.some(({ text }) => text?.startsWith(`${helper}(`)),
  );
  if (call) helpers.push(call.helper);
  const subject = call ? `${call.helper}(${quoted(call.argument)})` : imported?.binding;
  const target = style.moduleSystem === 'esm' ? 'export const ' : 'exports.';
  const code = [
    importLine(`{ ${helpers.join(', ')} }`, 'factory-jest', style),
    ...(imported ? [imported.line] : []),
    '',
    `${target}${bindingFor(source)} = defineFactory(${quoted(name)}, {`,
    `  model: ${subject ?? quoted(model.name)},`,
    ...definitionLines(draft),
    '});',
  ].join('\n');
  if (!obstacle) return `${code}\n`;
  // As code it would fail lint, and with that stop every test.
  const ending = style.moduleSystem === 'esm' ? '\nexport {};\n' : '';
  return `${comment(`${obstacle}\nFinish this factory, then uncomment it.\n\n${code}`)}\n${ending}`;
}
