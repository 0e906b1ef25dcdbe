from common import progress
from common.progress import Step, watching
from tests.citygate.commands.installation import eventually


def test_a_watcher_sees_the_share_of_a_step_that_counts_and_none_of_one_that_does_not():
    seen = []
    with watching(lambda *state: seen.append(state), every=0.001):
        eventually(lambda: (Step.READING, None) in seen)
        progress.begin(Step.CHECKING, total=8)
        list(progress.counted("ab", each=3))
        eventually(lambda: (Step.CHECKING, 75) in seen)
        list(progress.counted("cd"))
        eventually(lambda: (Step.CHECKING, 99) in seen)  # it is not done until the next step begins


def test_the_outer_step_goes_on_after_one_within_it():
    seen = []
    with watching(lambda *state: seen.append(state), every=0.001, first=Step.STORING):
        for done in progress.during(Step.ASSESSING, [0, 50]):
            eventually(lambda done=done: seen[-1:] == [(Step.ASSESSING, done)])
        eventually(lambda: seen[-1] == (Step.STORING, None))


def test_an_announced_step_is_shown_at_once_and_only_while_somebody_watches():
    seen = []
    with watching(lambda *state: seen.append(state), every=None):
        progress.announce(Step.STORING)
    progress.announce(Step.UNDOING)
    assert seen == [(Step.STORING, None)]
