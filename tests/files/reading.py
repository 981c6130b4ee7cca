from synthesis.files.readers import IMPORTS
from synthesis.files.source import Source


def read(section, content, **answers):
    return IMPORTS[section].read(
        Source(section, content if isinstance(content, bytes) else content.encode(), answers)
    )
