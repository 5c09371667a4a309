"""Why a design cannot be fitted, and the way out."""

from coexscale.errors import DesignError
from coexscale.inputs.messages import some


def refusal(error: DesignError) -> str:
    facts = error.facts
    match error.code:
        case "shared_at_two_times":
            return (
                f"samples of `{facts['name']}` at different times are replicates of each other "
                "in another condition. Give a sample the same time wherever the sheet lists it."
            )
        case "confounded":
            other, name = facts["other"], facts["name"]
            return (
                f"the covariate `{name}` is confounded with {other}: the column `{other}` decides "
                f"`{name}`, so their effects cannot be told apart. Take `{name}` out of the "
                "config's covariates, and bear in mind that the differences found may be due to it."
            )
        case "confounded_together":
            return (
                f"the covariates {some(facts['names'])} are together confounded with the column "
                "`time`, as a subject and its age at each visit are. Take one of them out of the "
                "config."
            )
        case "no_replicates_left":
            lines = (
                f" If {some(facts['numbers'])} is a measurement, move it to `numeric_covariates`."
            )
            return (
                f"adjusting for {some(facts['names'])} leaves no replicates to measure the noise "
                "by. A covariate's values must recur, as a donor does at several times. Take one "
                f"out of `covariates`.{lines * bool(facts['numbers'])}"
            )
        case "curves_too_free":
            return (
                f"curves over time{' and ' * bool(facts['names'])}{some(facts['names'])} leave "
                f"{max(facts['df'], 0)} degrees of freedom to measure the noise by, and "
                f"{facts['needed']} are needed. Take a covariate out of the config, or set "
                "`time_model: points`."
            )
        case "control_too_short":
            return (
                f"the control `{facts['control']}` covers too little of the time of "
                f"`{facts['name']}`. Delete the rows of `{facts['name']}` that it does not reach, "
                "or make it the `reference` in place of the `control`."
            )
        case "no_reference_genes":
            return (
                f"none of the `reference_genes` was measured in {some(facts['samples'])}. Name "
                "more of them in the config, or delete those samples from the sheet."
            )
    raise KeyError(error.code)
