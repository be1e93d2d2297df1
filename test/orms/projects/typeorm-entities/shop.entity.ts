import {
  BaseEntity,
  BeforeInsert,
  Column,
  CreateDateColumn,
  DeleteDateColumn,
  Entity,
  EventSubscriber,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  RelationId,
  UpdateDateColumn,
  VersionColumn,
  type InsertEvent,
  type Relation,
} from 'typeorm';

export const inserted: string[] = [];

@EventSubscriber()
export class Log {
  afterInsert({ metadata }: InsertEvent<object>) {
    inserted.push(metadata.name);
  }
}

export class Money {
  constructor(readonly cents: number) {}
}

const money = { to: (given?: Money) => given?.cents, from: (cents: number) => new Money(cents) };

const code = {
  to: (given: string) => code.from(given),
  from(stored: string) {
    if (!/^[\da-f]{8}$/.test(stored)) throw new Error(`${stored} is no code`);
    return stored;
  },
};

export class Place {
  @Column('varchar') city!: string;
  @Column('varchar', { default: 'NL' }) country!: string;
}

export class Address {
  @Column('varchar') streetName!: string;
  @Column(() => Place) place!: Place;
}

export enum Tier {
  Basic = 'basic',
  Gold = 'gold',
}

@Entity()
export class Customer extends BaseEntity {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column('varchar', { select: false }) passwordHash!: string;
  @Column('simple-enum', { enum: Tier, default: Tier.Basic }) tier!: Tier;
  @Column('varchar') language: string = 'en';
  @Column('simple-array') roles!: string[];
  @Column('simple-json') settings!: object;
  @Column('boolean') isActive!: boolean;
  @Column('date') bornOn!: string;
  @Column(() => Address) address!: Address;
  @CreateDateColumn() createdAt!: Date;
  @UpdateDateColumn() updatedAt!: Date;
  @DeleteDateColumn() deletedAt!: Date | null;
  @VersionColumn({ type: 'int' }) version!: number;
  @OneToMany(() => Order, (order) => order.customer, { cascade: true }) orders!: Order[];
  @OneToOne(() => Card, (card) => card.customer, { cascade: true }) card!: Relation<Card>;

  set password(text: string) {
    this.passwordHash = `hash of ${text}`;
  }
}

@Entity()
export class Card {
  @PrimaryColumn('uuid') customerId!: string;
  @Column('varchar', { length: 8, unique: true, transformer: code }) code!: string;
  @Column('varchar', { length: 8, nullable: true, transformer: code }) spareCode!: string;
  @OneToOne(() => Customer, (customer) => customer.card) @JoinColumn() customer!: Customer;
}

@Entity()
export class Label {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') text!: string;
  @ManyToMany(() => Order, (order) => order.labels) orders!: Order[];
}

@Entity()
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Column('int', { default: 0 }) total!: number;
  @ManyToOne(() => Customer, (customer) => customer.orders, {
    nullable: false,
    cascade: ['insert', 'update'],
  })
  customer!: Customer;
  @OneToMany(() => LineEntity, (line) => line.order, { cascade: true, lazy: true }) lines!: Promise<
    LineEntity[]
  >;
  @ManyToMany(() => Label, (label) => label.orders, { cascade: true })
  @JoinTable()
  labels!: Label[];

  @BeforeInsert()
  countLabels() {
    this.total = this.labels?.length ?? 0;
  }
}

@Entity()
export class LineEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('int', { transformer: money }) price!: Money;
  @ManyToOne(() => Order, (order) => order.lines, { nullable: false, lazy: true })
  order!: Promise<Order>;
  @RelationId((line: LineEntity) => line.order) orderId!: number;
}
