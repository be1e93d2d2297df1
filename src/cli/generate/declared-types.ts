// A DECIMAL is a string to some projects and a number to others, and a DATEONLY a string or a Date.
// A factory in TypeScript has to give what the project declares.
import type { Node } from '@babel/types';
import { dottedName, nodesOf, readSource, textOf } from '../../support/syntax-tree';
import { applicationSources } from '../sources';

export type Form = 'string' | 'number' | 'Date';

/** The forms that an attribute may be given in: all of them, if nothing declares its type. */
export type FormsOf = (model: string, attribute: string) => Form[];

interface Declaration {
  /** The name of its class, interface or type. */
  owner: string;
  key: string;
  forms: Form[];
}

const ANY_FORM: Form[] = ['string', 'number', 'Date'];

function formsOf(type: Node | undefined): Form[] {
  if (type?.type === 'TSStringKeyword') return ['string'];
  if (type?.type === 'TSNumberKeyword') return ['number'];
  if (type?.type === 'TSUnionType') return type.types.flatMap(formsOf);
  if (type?.type === 'TSTypeAnnotation') return formsOf(type.typeAnnotation);
  if (type?.type !== 'TSTypeReference') return [];
  const name = dottedName(type.typeName);
  if (name === 'CreationOptional') return formsOf(type.typeParameters?.params[0]);
  return name === 'Date' ? ['Date'] : [];
}

function declarationsIn(owner: Node): Declaration[] {
  const isOwner = /^(Class|TSInterface|TSTypeAlias)Declaration$/.test(owner.type);
  if (!isOwner || !('id' in owner)) return [];
  return nodesOf(owner).flatMap((node) => {
    const isField = node.type === 'ClassProperty' || node.type === 'TSPropertySignature';
    const isGetter = node.type === 'ClassMethod' && node.kind === 'get';
    if (!isField && !isGetter) return [];
    return {
      owner: dottedName(owner.id),
      key: textOf(node.key) ?? dottedName(node.key),
      forms: formsOf((isField ? node.typeAnnotation : node.returnType) ?? undefined),
    };
  });
}

export function readDeclaredForms(root: string): FormsOf {
  const declarations = applicationSources(root)
    .filter((file) => file.endsWith('ts'))
    .flatMap((file) => nodesOf(readSource(file)).flatMap(declarationsIn));
  return (model, attribute) => {
    const named = declarations.filter(({ key }) => key === attribute);
    const nearest = [
      named.filter(({ owner }) => owner === model),
      named.filter(({ owner }) => owner.toLowerCase().includes(model.toLowerCase())),
    ].find(({ length }) => length > 0);
    return ANY_FORM.filter((form) => (nearest ?? named).every(({ forms }) => forms.includes(form)));
  };
}
