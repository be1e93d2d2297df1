export * as ormRecords from '../sequelize/records';
