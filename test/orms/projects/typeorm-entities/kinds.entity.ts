import {
  ChildEntity,
  Column,
  Entity,
  ManyToOne,
  PrimaryGeneratedColumn,
  TableInheritance,
  Tree,
  TreeChildren,
  TreeParent,
} from 'typeorm';

@Entity()
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
export class Content {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') title!: string;
}

@ChildEntity()
export class Photo extends Content {
  @Column('int') width!: number;
}

@ChildEntity('clip')
export class Video extends Content {
  @ManyToOne(() => Photo) cover!: Photo;
}

@Entity()
@Tree('closure-table')
export class Category {
  @PrimaryGeneratedColumn() id!: number;
  @TreeParent() parent!: Category | null;
  @TreeChildren({ cascade: true }) children!: Category[];
}

@Entity()
@Tree('materialized-path')
export class Folder {
  @PrimaryGeneratedColumn() id!: number;
  @TreeParent() parent!: Folder | null;
  @TreeChildren() children!: Folder[];
}

@Entity()
@Tree('nested-set')
export class Team {
  @PrimaryGeneratedColumn() id!: number;
  @TreeParent() parent!: Team | null;
  @TreeChildren() children!: Team[];
}
