import { Column, DataType, HasMany, Model, Table } from 'sequelize-typescript';
import { Task } from './task.model.js';

@Table
export class Project extends Model {
  @Column({ type: DataType.STRING, allowNull: false, unique: true })
  declare name: string;

  @Column({ type: DataType.BOOLEAN, allowNull: false, defaultValue: false })
  declare archived: boolean;

  @HasMany(() => Task)
  declare tasks: Task[];
}
