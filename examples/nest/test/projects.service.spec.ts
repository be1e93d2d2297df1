import { Test, type TestingModule } from '@nestjs/testing';
import { AppModule } from '../src/app.module.js';
import { ProjectsService } from '../src/projects/projects.service.js';

describe('ProjectsService', () => {
  const project = givenOnce('project', 'withTasks');
  let module: TestingModule;
  let service: ProjectsService;

  beforeEach(async () => {
    module = await Test.createTestingModule({ imports: [AppModule] }).compile();
    service = module.get(ProjectsService);
  });
  afterEach(() => module.close());

  test('archiving a project finishes its tasks', async () => {
    await expect(() => service.archive(project().id)).toChangeAttribute(project(), 'archived', {
      to: true,
    });
    expect(await service.openTasks(project().id)).toEqual([]);
  });

  test('lists the open tasks of one project', async () => {
    await create('task', 'finished', { project });
    await create('task');
    expect(await service.openTasks(project().id)).toMatchRecords(project().tasks);
  });

  test('names are unique', () => expect('project').toRequireUnique('name'));
});
