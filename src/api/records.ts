export { explanationOf } from '../orm/sequelize/explain-error';
