// node write-declarations.cjs <output> <modules...>, in a project's folder. It loads the modules
// with no runner and no database, which takes a fraction of the time that the command does.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { createJiti } = require('jiti');

const [file, ...files] = process.argv.slice(2).map((argument) => path.resolve(argument));
const inProject = createRequire(path.resolve('package.json'));
const source = path.dirname(inProject.resolve('factory-jest'));
inProject('factory-jest');
inProject(`${source}/orm/sequelize/instances`).watchSequelize(inProject('sequelize').Sequelize);

const load = createJiti(path.resolve('package.json'), { fsCache: false, interopDefault: false });
const modules = files.map((file) => ({ file, exports: load(file) }));
const { renderDeclarations } = inProject(`${source}/typing/declarations`);
fs.writeFileSync(file, renderDeclarations({ file, modules }));
