from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("compliance", "0005_fill_answers")]

    operations = [
        migrations.AddConstraint(
            model_name="answer",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("control__isnull", False),
                        ("cost__isnull", True),
                        ("placement__isnull", True),
                        ("series_check__isnull", True),
                    ),
                    models.Q(
                        ("control__isnull", True),
                        ("cost__isnull", True),
                        ("placement__isnull", True),
                        ("series_check__isnull", False),
                    ),
                    models.Q(
                        ("control__isnull", True),
                        ("cost__isnull", True),
                        ("placement__isnull", False),
                        ("series_check__isnull", True),
                    ),
                    models.Q(
                        ("control__isnull", True),
                        ("cost__isnull", False),
                        ("placement__isnull", True),
                        ("series_check__isnull", True),
                    ),
                    _connector="OR",
                ),
                name="answer_about_one_record",
            ),
        ),
    ]
