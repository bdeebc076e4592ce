# The settings of each Celery worker. Without them it would look for RabbitMQ.
execution:
  config:
    broker:
      env: MARCY_REDIS_URL
    backend:
      env: MARCY_REDIS_URL
    config_source:
      # Take no day before it can be begun: a killed worker would take its reserve down with it.
      worker_disable_prefetch: true
      # A new process for each day keeps memory flat.
      worker_max_tasks_per_child: 1
