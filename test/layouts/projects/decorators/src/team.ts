import { AllowNull, Column, HasMany, Model, Table } from 'sequelize-typescript';
import { Player } from '@/player';

@Table
export class Team extends Model {
  @AllowNull(false)
  @Column
  declare name: string;

  @HasMany(() => Player)
  declare players: Player[];
}
