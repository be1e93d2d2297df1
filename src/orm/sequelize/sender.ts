// A table with no model is written through the instance too, so that its rows are rolled back.
import type { QueryTypes } from 'sequelize';
import type { Catalogue } from '../../database/catalogue/catalogue';
import type { Values } from '../../factory/adapter';
import type { Sender } from '../rows/row-model';
import { catalogueOf } from './connection/catalogue';
import { inTransaction } from './in-transaction';
import { sequelizeInstances } from './instances';
import { readsAs } from './reads-as';

export function senderTo(catalogue: Catalogue): Sender | undefined {
  const sequelize = sequelizeInstances().findLast((each) => catalogueOf(each) === catalogue);
  if (!sequelize) return undefined;
  return {
    placeholder: (position) => `$${position}`,
    readsAs: (sqlType) => readsAs(sequelize.getDialect(), sqlType),
    inTransaction: (first, work) => inTransaction(sequelize, first, work),
    async query(sql, bind) {
      const type = /^(INSERT|SELECT|UPDATE|DELETE)/.exec(sql)![0] as QueryTypes;
      const options = { bind, type, raw: true, nest: false, plain: false, useMaster: true };
      const result: unknown = await sequelize.query(sql, options);
      if (type !== 'INSERT') return { rows: type === 'SELECT' ? (result as Values[]) : [] };
      const [reported] = result as [Values[] | number];
      return Array.isArray(reported) ? { rows: reported } : { rows: [], lastId: reported };
    },
  };
}
