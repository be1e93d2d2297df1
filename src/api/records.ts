export * as ormRecords from '../orm/sequelize/records';
