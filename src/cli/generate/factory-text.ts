import { missingFrom } from '../../sequelize/derive/missing';
import { attributesOf } from '../../sequelize/derive/model-facts';
import type { RequiredColumn } from '../../sequelize/derive/requirements';
import { attributeText, keyText, quoted } from '../../sequelize/derive/source-text';
import type { AnyModel } from '../../sequelize/internals';
import { canBind, importLine, type ModelImport, type Style } from './model-import';

export interface Draft {
  model: AnyModel;
  name: string;
  imported: ModelImport | undefined;
  /** Why the factory cannot work as it stands. */
  obstacle: string | undefined;
}

/** Whether projects agree on the column's TypeScript type. A DECIMAL is a string to some, a number to others. */
function hasUsualType(model: AnyModel, { name, type }: RequiredColumn): boolean {
  const attribute = attributesOf(model)[name];
  if (attribute.get || attribute.set || /^(BIGINT|DEC|NUMERIC)/i.test(String(attribute.type)))
    return false;
  return ['text', 'uuid', 'time', 'number', 'boolean', 'timestamp', 'choice'].includes(type.kind);
}

function bindingFor({ name, imported }: Draft): string {
  const camel = name.replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string) => next.toUpperCase());
  const options = [camel, `${camel}Factory`, 'factory', 'modelFactory'];
  return options.find((option) => canBind(option) && option !== imported?.binding)!;
}

/** Comments out text of any origin. */
const comment = (text: string) => text.replace(/^/gm, '// ').replace(/ +$/gm, '');

export function factoryText(draft: Draft, style: Style): string {
  const { model, name, imported, obstacle } = draft;
  const { columns, parents } = missingFrom(model, new Set());
  const isTyped = style.language === 'ts';
  const entries = [
    ...columns.map((column) => [
      column.name,
      isTyped && !hasUsualType(model, column) ? undefined : attributeText(column),
    ]),
    // Where no belongs-to names the parent, there is no attribute that reads well.
    ...parents.map((link) => [
      link.name,
      link.name === link.foreignKey ? undefined : 'association()',
    ]),
  ] as [string, string | undefined][];
  const written = entries
    .filter(([, text]) => text)
    .map(([key, text]) => `    ${keyText(key)}: ${text},`);
  const derived = entries.filter(([, text]) => !text).map(([key]) => keyText(key));

  const body = [
    `  model: ${imported?.binding ?? quoted(model.name)},`,
    ...(derived.length > 0 ? [`  derive: true, // fills in ${derived.join(', ')}`] : []),
    ...(written.length > 0 ? ['  attributes: {', ...written, '  },'] : []),
  ];
  const helpers = ['association', 'defineFactory', 'sequence'].filter(
    (helper) =>
      helper === 'defineFactory' || entries.some(([, text]) => text?.startsWith(`${helper}(`)),
  );
  const target = style.moduleSystem === 'esm' ? 'export const ' : 'exports.';
  const code = [
    importLine(`{ ${helpers.join(', ')} }`, 'factory-jest', style),
    ...(imported ? [imported.line] : []),
    '',
    `${target}${bindingFor(draft)} = defineFactory(${quoted(name)}, {`,
    ...body,
    '});',
  ].join('\n');
  if (!obstacle) return `${code}\n`;
  // As code it would fail lint, and with that stop every test.
  const ending = style.moduleSystem === 'esm' ? '\nexport {};\n' : '';
  return `${comment(`${obstacle}\nFinish this factory, then uncomment it.\n\n${code}`)}\n${ending}`;
}
