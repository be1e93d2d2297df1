export { explanationOf } from '../orm/orms';
