import { MigrationInterface, QueryRunner, Table } from 'typeorm';

export class Notes1700000000000 implements MigrationInterface {
  async up(runner: QueryRunner) {
    const columns = [
      {
        name: 'id',
        type: 'integer',
        isPrimary: true,
        isGenerated: true,
        generationStrategy: 'increment' as const,
      },
      { name: 'text', type: 'varchar' },
    ];
    await runner.createTable(new Table({ name: 'note', columns }));
    await runner.query("INSERT INTO note (text) VALUES ('migrated')");
  }

  async down() {}
}
