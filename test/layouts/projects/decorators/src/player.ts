import type { NonAttribute } from 'sequelize';
import { AllowNull, BelongsTo, Column, ForeignKey, Model, Table } from 'sequelize-typescript';
import { Team } from '@/team';

@Table
export class Player extends Model {
  @ForeignKey(() => Team)
  @AllowNull(false)
  @Column
  declare teamId: number;

  @BelongsTo(() => Team)
  declare team: NonAttribute<Team>;
}
