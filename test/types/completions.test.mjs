import ts from 'typescript';
import { shop } from './shop.mjs';

const imports = `import { association, defineFactory, many, sequence } from 'factory-jest';
import { Post } from '../models';
`;

let offeredAt;
beforeAll(async () => {
  const app = await shop();
  const { options, fileNames } = ts.parseJsonConfigFileContent(
    { compilerOptions: { strict: true, module: 'node16' }, include: ['test/factories'] },
    ts.sys,
    app.at('.'),
  );
  const edited = app.at('test/edited.ts').replaceAll('\\', '/');
  let text;
  const editor = ts.createLanguageService({
    getCompilationSettings: () => options,
    getCurrentDirectory: () => app.at('.'),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [...fileNames, edited],
    getScriptVersion: (file) => (file === edited ? text : ''),
    getScriptSnapshot: (file) =>
      ts.ScriptSnapshot.fromString(file === edited ? text : (ts.sys.readFile(file) ?? '')),
    fileExists: ts.sys.fileExists,
    readFile: ts.sys.readFile,
  });
  offeredAt = (code) => {
    const [before, after] = (imports + code).split('|');
    text = before + after;
    return editor.getCompletionsAtPosition(edited, before.length).entries.map(({ name }) => name);
  };
});

test.each([
  ["create('|')", 'editor'],
  ["create('edi|')", 'editor'],
  ["association('|')", 'editor'],
  ["many('|', 2)", 'editor'],
  ["generate('|')", 'email'],
  ["sequence('|')", 'email'],
  ["create('post', '|')", 'long'],
  ["association('post', '|')", 'long'],
  ["create('post', { | })", 'words'],
  ["defineFactory('a', { model: Post, attributes: { | } })", 'title'],
  ["defineFactory('a', { model: Post, traits: { b: {} }, use: ['|'] })", 'b'],
  ["defineFactory('a', { parent: '|' })", 'editor'],
])('at %s an editor offers %s, and only names', (code, name) => {
  const offered = offeredAt(code);
  expect(offered).toContain(name);
  expect(offered.filter((each) => each.includes(' '))).toEqual([]);
});
