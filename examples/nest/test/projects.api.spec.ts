import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import request from 'supertest';
import { AppModule } from '../src/app.module.js';

let app: INestApplication;

beforeAll(async () => {
  const module = await Test.createTestingModule({ imports: [AppModule] }).compile();
  app = await module.createNestApplication().init();
});
afterAll(() => app.close());

test('GET /projects/:id/tasks', async () => {
  const task = await create('task', { title: 'Write the tests' });
  const { body } = await request(app.getHttpServer())
    .get(`/projects/${task.projectId}/tasks`)
    .expect(200);
  expect(body).toMatchObject([{ title: 'Write the tests' }]);
});

test('POST /projects/:id/archive', async () => {
  const project = await create('project');
  await request(app.getHttpServer()).post(`/projects/${project.id}/archive`).expect(201);
  await request(app.getHttpServer())
    .post(`/projects/${project.id + 1}/archive`)
    .expect(404);
});
