import { DataTypes, Model, type ModelDefined, type Optional } from 'sequelize';
import { sequelize } from './connection';

const id = { type: DataTypes.INTEGER, primaryKey: true, autoIncrement: true };

export interface CommentAttributes {
  id: number;
  body: string;
}

// Declares neither its associations nor their keys.
export class Comment extends Model<CommentAttributes, Optional<CommentAttributes, 'id'>> {
  declare id: number;
  declare body: string;
}
Comment.init({ id, body: DataTypes.TEXT }, { sequelize });

export const Tag: ModelDefined<{ label: string }, { label: string }> = sequelize.define('Tag', {
  label: DataTypes.STRING,
});

export const Note = sequelize.define('Note', {
  text: { type: DataTypes.TEXT, allowNull: false },
  stars: DataTypes.INTEGER,
  dueAt: DataTypes.DATE,
  colour: DataTypes.ENUM('red', "it's blue"),
});

// The shape of sequelize-typescript: a base class with loose fields, and the class as its own
// attributes.
/* eslint-disable @typescript-eslint/no-explicit-any */
abstract class DecoratedModel<Attributes extends object = any> extends Model<Attributes> {
  declare id?: any;
  declare createdAt?: any;
  $count(association: string): number {
    return association.length;
  }
}

export class Team extends DecoratedModel<Team> {
  declare name: string;
  declare players: Player[];
}
Team.init({ name: DataTypes.STRING } as any, { sequelize });

export class Player extends DecoratedModel {
  declare shirt: number;
  declare team: Team;
}
Player.init({ shirt: DataTypes.INTEGER }, { sequelize });

export class Money {
  #cents: number;
  currency = 'EUR';

  constructor(cents: number) {
    this.#cents = cents;
  }

  format(): string {
    return `${this.#cents} ${this.currency}`;
  }
}
