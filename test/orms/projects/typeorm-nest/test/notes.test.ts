import { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { create, keepRowsBetweenTests } from 'factory-jest';
import request from 'supertest';
import { AppModule } from '../src/app.module';
import { Note } from '../src/note.entity';

let app: INestApplication | undefined;

async function start() {
  const module = await Test.createTestingModule({ imports: [AppModule] }).compile();
  app = await module.createNestApplication().init();
  return () => request(app!.getHttpServer());
}

afterEach(async () => {
  await app?.close();
  app = undefined;
});

test.each([1, 2])("a module sees the test's records, made before it or after (%i)", async () => {
  await create('note', { text: 'before' });
  expect(await Note.count()).toBe(2);
  const http = await start();
  await create(Note, { text: 'after' });
  await http().post('/notes').expect(201);
  await http().get('/notes').expect(['migrated', 'before', 'AFTER', 'POSTED']);
  await expect(Note).toHaveRow({ id: 4, text: 'POSTED' });
});

describe('where rows are kept', () => {
  keepRowsBetweenTests();

  test.each([1, 2])('dropSchema still empties the database (%i)', async () => {
    const http = await start();
    await http().post('/notes').expect(201);
    await http().get('/notes').expect(['migrated', 'POSTED']);
  });
});
