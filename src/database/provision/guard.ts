// eslint-disable-next-line no-restricted-imports -- until the runners' glue imports it from there
export {
  closeDatabases,
  guardDatabases,
  refuseOtherDialects,
} from '../../sequelize/connection/guard';
